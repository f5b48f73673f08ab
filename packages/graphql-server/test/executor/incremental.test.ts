import { experimentalExecuteIncrementally } from "@sycorax/graphql-server/executor"
import { Effect, Stream } from "effect"
import * as graphql from "graphql"
import { describe, expect, it, vi } from "vitest"
import { on16 } from "../versions.ts"
import { merge } from "./merge.ts"
import { argsOf, counted, incrementalDirectives, json, never, range, schemaOf } from "./support.ts"

const sdl = `${incrementalDirectives} type Query { ships: [Ship] ship: Ship } type Ship { id: Int name: String pilot: String }`
const run = (query: string, rootValue, resolvers = {}, more = {}) =>
  experimentalExecuteIncrementally(argsOf(schemaOf(sdl, { Ship: resolvers }), query, { rootValue, ...more }))
const ships = range(5).map((id) => ({ id }))

describe.skipIf(on16)("@defer", () => {
  it("gives the payloads of graphql-js", async () => {
    const args = argsOf(schemaOf(sdl), `{ ship { id ... @defer(label: "more") { name } } }`, {
      rootValue: { ship: { id: 1, name: "Tern" } }
    })
    const [ours, theirs] = [experimentalExecuteIncrementally(args), graphql.experimentalExecuteIncrementally(args)]
    expect(JSON.stringify(ours.initialResult)).toBe(JSON.stringify(theirs.initialResult))
    expect(JSON.stringify(await Array.fromAsync(ours.subsequentResults))).toBe(
      JSON.stringify(await Array.fromAsync(theirs.subsequentResults))
    )
  })

  it("never delays the first payload", () => {
    const name = vi.fn(never)
    expect(run(`{ ships { id ... @defer { name } } }`, { ships }, { name }).initialResult.data).toEqual({ ships })
    expect(name).not.toHaveBeenCalled()
  })

  it("is batched across list items, and shares the run's cache", async () => {
    const Names = counted("Names", (id) => `n${id}`)
    const { data } = await merge(
      await run(
        `{ ship { name } ships { ... @defer { name } } }`,
        { ships, ship: ships[2] },
        { name: (ship) => Names.get(ship.id) }
      )
    )
    expect([data.ships[2], Names.calls]).toEqual([{ name: "n2" }, [[2], [0, 1, 3, 4]]])
  })

  it("delivers the items that are done without waiting for the others", async () => {
    const { subsequentResults } = run(
      `{ ships { ... @defer { name } } }`,
      { ships },
      { name: (ship) => (ship.id === 3 ? Promise.resolve("n") : never()) }
    )
    expect(json((await subsequentResults.next()).value)).toEqual({
      hasNext: true,
      incremental: [{ id: "3", data: { name: "n" } }],
      completed: [{ id: "3" }]
    })
    await subsequentResults.return()
  })

  it.each(["return", "abort"])("stops when the consumer leaves by %s", async (how) => {
    const [controller, finalized] = [new AbortController(), Promise.withResolvers()]
    const name = () => Effect.ensuring(Effect.never, Effect.sync(finalized.resolve))
    const { subsequentResults } = run(
      `{ ship { ... @defer { name } } }`,
      { ship: {} },
      { name },
      { abortSignal: controller.signal }
    )
    const next = subsequentResults.next().catch((error) => error)
    if (how === "return") subsequentResults.return()
    else controller.abort("left")
    expect(await next).toEqual(how === "return" ? { done: true, value: undefined } : "left")
    await finalized.promise
  })
})

describe.skipIf(on16)("@stream", () => {
  it.each([
    ["an array", () => ships],
    ["a Stream", () => Stream.rechunk(Stream.fromIterable(ships), 2)],
    [
      "an async iterable",
      async function* () {
        yield* ships
      }
    ]
  ])("delivers the rest of %s later, in one batch", async (_, list) => {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] })
    const Names = counted("Names", (id) => `n${id}`)
    const merged = await merge(
      await run(`{ ships @stream(initialCount: 1) { name } }`, { ships: list }, { name: (ship) => Names.get(ship.id) })
    ).finally(vi.useRealTimers)
    expect([merged.initial, merged.data.ships.length, Names.calls]).toEqual([
      '{"ships":[{"name":"n0"}]}',
      5,
      [[0], [1, 2, 3, 4]]
    ])
  })

  it("reads an endless Stream only a little ahead, and releases it when the consumer leaves", async () => {
    let [made, released] = [0, false]
    const endless = Stream.ensuring(
      Stream.fromEffectRepeat(Effect.sync(() => ({ id: made++ }))),
      Effect.sync(() => (released = true))
    )
    const { subsequentResults } = await run(`{ ships @stream { id } }`, { ships: endless })
    expect((await subsequentResults.next()).value.incremental[0].items[0]).toEqual({ id: 0 })
    await new Promise(setImmediate)
    expect(made).toBeLessThanOrEqual(200)
    await subsequentResults.return()
    expect(released).toBe(true)
  })

  it("releases a Stream whose list a null has taken away", async () => {
    const released = vi.fn()
    const schema = schemaOf(`${incrementalDirectives} type Query { list: [Int] must: Int! }`)
    const rootValue = {
      list: Stream.ensuring(Stream.concat(Stream.make(1), Stream.never), Effect.sync(released)),
      must: Effect.as(Effect.sleep(2), null)
    }
    expect(
      (await experimentalExecuteIncrementally(argsOf(schema, `{ list @stream(initialCount: 1) must }`, { rootValue })))
        .data
    ).toBe(null)
    expect(released).toHaveBeenCalledOnce()
  })
})
