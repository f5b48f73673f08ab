import { batchResolver, execute } from "@sycorax/graphql-server/executor"
import { execute as reference } from "graphql"
import { describe, expect, it } from "vitest"
import { argsOf, counted, json, range, schemaOf } from "./support.ts"

const sdl = `type Query { shelves: [[Crate!]] } type Crate { id: Int! owner: String }`
const sizes = [0, 8191, 0, 2, 9000, 0, 1, 0]
const shelves = sizes.map((size, shelf) => range(size).map((n) => ({ id: 10_000 * shelf + n })))

describe("a column too wide for one slice", () => {
  it("keeps each item in its place, and nulls a list that began in an earlier slice", () => {
    const rootValue = { shelves: shelves.with(3, [{ id: 1 }, { id: null }]) }
    const args = argsOf(schemaOf(sdl), `{ shelves { id } }`, { rootValue })
    const result = json(execute(args))
    expect(result.errors).toMatchObject([{ path: ["shelves", 3, 1, "id"] }])
    expect(JSON.stringify(result)).toBe(JSON.stringify(reference(args)))
  })

  it("is read whole before a resolver can change a list", () => {
    const crates = range(8193).map((id) => ({ id }))
    const schema = schemaOf(sdl, { Crate: { owner: () => String((crates.length = 0)) } })
    const { data } = execute(argsOf(schema, `{ shelves { id owner } }`, { rootValue: { shelves: [crates] } }))
    expect(data.shelves[0].at(-1)).toEqual({ id: 8192, owner: "0" })
  })

  it("is one batch", async () => {
    const Owners = counted("Owners", (id) => `o${id}`)
    const schema = schemaOf(sdl, { Crate: { owner: (crate) => Owners.get(crate.id) } })
    const { data } = await execute(argsOf(schema, `{ shelves { owner } }`, { rootValue: { shelves } }))
    expect(data.shelves[6]).toEqual([{ owner: "o60000" }])
    expect(Owners.calls.map((keys) => keys.length)).toEqual([17_194])
  })

  it("is one call of a batch resolver", () => {
    const calls = []
    const owner = batchResolver((crates) => (calls.push(crates.length), crates.map(() => "o")))
    execute(argsOf(schemaOf(sdl, { Crate: { owner } }), `{ shelves { owner } }`, { rootValue: { shelves } }))
    expect(calls).toEqual([17_194])
  })
})
