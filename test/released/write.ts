// Writes the names and samples of the checkout that this file is in to the folder given. See README.md.
import { ConfigProvider, Effect, Layer, ManagedRuntime } from "effect"
import { HttpServer } from "effect/http"
import { mkdirSync, readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { DatabaseSync } from "node:sqlite"
import { gzipSync } from "node:zlib"
import { app } from "../../apps/demo/src/app.ts"
import { persisted, post } from "../../apps/demo/test/support/client.ts"
import { scratch } from "../compile.ts"
import { absentValues, commandNames, listedNames, subpaths, sycorax } from "./names.ts"
import { connections, demoQuery, execute, persistedQuery, throughCache, throughRecording } from "./program.ts"

const [out, work] = [process.argv[2], scratch("released")]
// This fails if the folder exists: what a release wrote is never written again.
mkdirSync(out)
const write = (name: string, content: string | Buffer) => writeFileSync(join(out, name), content)
const writeJson = (name: string, value: unknown) => write(name, `${JSON.stringify(value, null, 2)}\n`)
const writeDatabase = (name: string) => {
  const compact = join(work, `compact-${name}`)
  using database = new DatabaseSync(join(work, name))
  database.prepare("VACUUM INTO ?").run(compact)
  write(`${name}.gz`, gzipSync(readFileSync(compact)))
}

// A listing shows a class in full even if only its type is exported.
const typesOnly = await absentValues(listedNames())
const names = listedNames().filter((line) => !typesOnly.includes(line))
write("names.txt", `${[...names, ...subpaths(), ...commandNames()].join("\n")}\n`)
write("demo.graphql", sycorax("schema", "apps/demo/src/api/index.ts"))

const library = join(work, "library.sqlite")
const config = ConfigProvider.layer(ConfigProvider.fromUnknown({ PORT: "0", DATABASE_FILE: library }))
const demo = ManagedRuntime.make(Layer.provide(app, config))
const url = `${await demo.runPromise(HttpServer.addressFormattedWith(Effect.succeed))}/graphql`
{
  // The seed has 19,000 rows. A few of them are enough.
  using database = new DatabaseSync(library)
  database.exec(`
    DELETE FROM rentals WHERE book_id > 3;
    DELETE FROM books WHERE id > 3;
    DELETE FROM authors WHERE id > 3;
    DELETE FROM members WHERE id > 3`)
}
const { errors } = await post(url, "mutation { rent(book: 3, member: 2) { id } return(rental: 3) { id } }")
if (errors) throw new Error(errors[0].message)
writeJson("library.json", await post(url, demoQuery))
await demo.dispose()
writeDatabase("library.sqlite")

await throughRecording("record", join(out, "recording.json"), "stored")
await throughCache(join(work, "cache.sqlite"), "north", "stored")
writeDatabase("cache.sqlite")

const queries = {}
await execute({ query: persistedQuery, extensions: persisted(persistedQuery) }, queries)
writeJson("persisted-queries.json", queries)

const pages = connections.map((name) => `${name} { edges { cursor node { id } } }`)
writeJson("relay.json", await execute({ query: `{ ${pages.join(" ")} copies { id } }` }))
