import { Query } from "@sycorax/effect-query"
import { execute } from "@sycorax/graphql-server/executor"
import { Data, Effect } from "effect"
import { describe, expect, it, onTestFinished, vi } from "vitest"
import { argsOf, counted, delay, json, range, schemaOf } from "./support.ts"

const sdl = `
  type Query { crates: [Crate] a: Crate b: Crate c: Crate }
  type Mutation { pack: [Crate] rename(name: String!): Owner }
  type Crate { id: Int owner: Owner }
  type Owner { name: String label: String }`

describe("resolvers that return queries", () => {
  it.each(
    Object.entries({
      "a get": (get) => (crate) => get(crate.id % 3),
      "Query.fn": (get) =>
        Query.fn(function* (crate) {
          return yield* get(crate.id % 3)
        }),
      "Effect.fn": (get) =>
        Effect.fn("owner")(function* (crate) {
          return yield* get(crate.id % 3)
        }),
      "a Promise of a query": (get) => async (crate) => get(crate.id % 3)
    })
  )("make one batch for each level, as %s", async (_, resolver) => {
    const [Owners, Labels] = [
      counted("Owners", (id) => ({ name: `o${id}` })),
      counted("Labels", (name) => name.toUpperCase())
    ]
    const schema = schemaOf(sdl, {
      Crate: { owner: resolver(Owners.get) },
      Owner: { label: (owner) => Labels.get(owner.name) }
    })
    const rootValue = { crates: range(50).map((id) => ({ id })), a: { id: 1 } }
    const { data } = await execute(
      argsOf(schema, `{ crates { owner { label } } a { owner { label } } }`, { rootValue })
    )
    expect([data.crates[4], data.a]).toEqual([{ owner: { label: "O1" } }, { owner: { label: "O1" } }])
    expect([Owners.calls, Labels.calls.map((keys) => keys.toSorted())]).toEqual([[[0, 1, 2]], [["o0", "o1", "o2"]]])
  })

  it.each([
    ["Promises", (ms) => delay(ms, { id: ms })],
    ["Effects", (ms) => Effect.as(Effect.sleep(ms), { id: ms })]
  ])("batch beneath siblings that wait 1, 3 and 5 ms on %s", async (_, after) => {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] })
    onTestFinished(() => void vi.useRealTimers())
    const Owners = counted("Owners", (id) => ({ name: `o${id}` }))
    const schema = schemaOf(sdl, {
      Query: { a: () => after(1), b: () => after(3), c: () => after(5) },
      Crate: { owner: (crate) => Owners.get(crate.id) }
    })
    const result = execute(argsOf(schema, `{ a { owner { name } } b { owner { name } } c { owner { name } } }`))
    await vi.advanceTimersByTimeAsync(5)
    expect((await result).data.c).toEqual({ owner: { name: "o5" } })
    expect(Owners.calls).toEqual([[1, 3, 5]])
  })

  it("batch beneath a mutation's root field", async () => {
    const Owners = counted("Owners", (id) => ({ name: `o${id}` }))
    const schema = schemaOf(sdl, {
      Mutation: { pack: async () => range(50).map((id) => ({ id })) },
      Crate: { owner: (crate) => Owners.get(crate.id) }
    })
    await execute(argsOf(schema, `mutation { pack { owner { name } } }`))
    expect(Owners.calls).toEqual([range(50)])
  })

  it("see nothing that was cached before a mutation's write", async () => {
    let name = "old"
    const Names = counted("Names", () => name)
    const before = []
    const rename = Query.fn(function* (_, args) {
      before.push(yield* Names.get(1))
      name = args.name
      return {}
    })
    const schema = schemaOf(sdl, { Mutation: { rename }, Owner: { name: () => Names.get(1) } })
    const result = await execute(
      argsOf(schema, `mutation { a: rename(name: "x") { label } b: rename(name: "y") { name } }`)
    )
    expect(result).toEqual({ data: { a: { label: null }, b: { name: "y" } } })
    expect(before).toEqual(["old", "x"])
  })

  it("report a failure by its message, or else its tag", async () => {
    class Gone extends Data.TaggedError("Gone") {}
    const rootValue = {
      a: Effect.fail(new Gone()),
      b: Effect.fail({ _tag: "Plain", message: "plain" }),
      c: Effect.die(new Error("bug"))
    }
    const { errors } = json(await execute(argsOf(schemaOf(sdl), `{ a { id } b { id } c { id } }`, { rootValue })))
    expect(errors.map(({ message, path }) => [message, ...path])).toEqual([
      ["Gone", "a"],
      ["plain", "b"],
      ["bug", "c"]
    ])
  })
})
