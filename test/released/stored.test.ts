import { readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { gunzipSync } from "node:zlib"
import { describe, expect, it } from "vitest"
import { persisted, post } from "../../apps/demo/test/support/client.ts"
import { newDatabaseFile, runSql } from "../../apps/demo/test/support/files.ts"
import { openLibrary } from "../../apps/demo/test/support/inProcess.ts"
import { connections, demoQuery, execute, persistedQuery, stock, throughCache, throughRecording } from "./program.ts"

describe.each(["0.1.0"])("what %s stored still opens", (release) => {
  const sample = (name: string): string => join(import.meta.dirname, release, name)
  const json = (name: string) => JSON.parse(readFileSync(sample(name), "utf8"))
  const unpack = (name: string): string => {
    const file = newDatabaseFile()
    writeFileSync(file, gunzipSync(readFileSync(sample(name))))
    return file
  }
  const stocks = (note: string) =>
    ["string", "number", "bigint", "date", "record", "class"].map((kind) => stock(`${note} ${kind}`))

  describe("the demo's database", () => {
    it("is migrated, keeps every row and gives the same answers", async () => {
      const file = unpack("library.sqlite.gz")
      const rows = () =>
        ["authors", "members", "books", "rentals"].map((table) => runSql(file, `SELECT * FROM ${table} ORDER BY id`))
      const before = rows()
      expect(before.map(({ length }) => length)).toEqual([3, 3, 3, 4])

      const { url } = await openLibrary({ DATABASE_FILE: file })

      expect(rows()).toEqual(before)
      expect(await post(url, demoQuery)).toEqual(json("library.json"))
      const definitions = "SELECT name, sql FROM sqlite_schema ORDER BY name"
      expect(runSql(file, definitions)).toEqual(runSql((await openLibrary()).file, definitions))
    })

    it("takes back its open rental, and gives the next one a new id", async () => {
      const { url } = await openLibrary({ DATABASE_FILE: unpack("library.sqlite.gz") })
      expect(
        await post(url, "mutation { return(rental: 7501) { book { id available } } rent(book: 1, member: 1) { id } }")
      ).toEqual({ data: { return: { book: { id: 3, available: 3 } }, rent: { id: 7502 } } })
    })

    it("is paged from a cursor of the catalog", async () => {
      const { url } = await openLibrary({ DATABASE_FILE: unpack("library.sqlite.gz") })
      const { cursor } = json("library.json").data.catalog.edges[1]
      const pages = ["after", "before"].map((side) => `${side}: catalog(${side}: "${cursor}") { nodes { id } }`)
      expect(await post(url, `{ ${pages.join(" ")} }`)).toEqual({
        data: { after: { nodes: [{ id: 3 }] }, before: { nodes: [{ id: 1 }] } }
      })
    })
  })

  it("a recording answers keys of every kind", async () => {
    expect(await throughRecording("replay", sample("recording.json"), "loaded")).toStrictEqual([
      stocks("stored"),
      { note: "stored" }
    ])
  })

  it("a shared cache answers keys of every kind, in their own partition only", async () => {
    const file = unpack("cache.sqlite.gz")
    expect(await throughCache(file, "south", "loaded")).toStrictEqual(stocks("loaded"))
    expect(await throughCache(file, "north", "loaded")).toStrictEqual(stocks("stored"))
  })

  it("a persisted query is found by its hash", async () => {
    expect(await execute({ extensions: persisted(persistedQuery) }, json("persisted-queries.json"))).toEqual({
      data: { byNumber: { nodes: [{ title: "Ada" }, { title: "Bé" }] } }
    })
  })

  const relay = json("relay.json").data

  it.each(connections)("a cursor keeps its place: %s", async (name) => {
    const query = `{ page: ${name}(after: "${relay[name].edges[1].cursor}") { nodes { title } } }`
    expect(await execute({ query })).toEqual({ data: { page: { nodes: [{ title: "Cy" }] } } })
  })

  it("a global id names the same object, which still has that id", async () => {
    const [book, copy] = [relay.byNumber.edges[1].node.id, relay.copies[0].id]
    const query = `{
      nodes(ids: ["${book}", "${copy}"]) { id ... on Book { title } ... on Copy { shelf { row aisle } } }
      keyOfBook(id: "${book}")
    }`
    const nodes = [
      { id: book, title: "Bé" },
      { id: copy, shelf: { row: 1, aisle: "b" } }
    ]
    expect(await execute({ query })).toEqual({ data: { nodes, keyOfBook: 2 } })
  })
})
