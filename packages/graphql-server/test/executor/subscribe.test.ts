import { subscribe } from "@sycorax/graphql-server/executor"
import { Effect, Stream } from "effect"
import * as graphql from "graphql"
import { describe, expect, it, vi } from "vitest"
import { argsOf, counted, incrementalDirectives, json, never, schemaOf } from "./support.ts"

const sdl = `${incrementalDirectives} type Query { a: Int } type Subscription { pilot(id: Int! = 1): Pilot } type Pilot { id: Int! name: String }`
const argsWith = (source, query = `subscription { pilot { id } }`, Pilot = {}) =>
  argsOf(schemaOf(sdl, { Subscription: { pilot: { subscribe: source, resolve: (event) => event } }, Pilot }), query)

const events = async function* () {
  yield* [{ id: 1 }, { id: null }, { id: Promise.resolve(3) }]
}

const outcome = async (subscription) => {
  const result = await Promise.resolve(subscription).catch((error) => ({ threw: error.message }))
  return json(
    Symbol.asyncIterator in result
      ? await Array.fromAsync(result).catch((error) => `rejected: ${error.message}`)
      : result
  )
}

describe("subscribe", () => {
  it.each([
    ["events", events],
    ["a Promise of events", async () => events()],
    ["a source that throws", () => JSON.parse("{")],
    ["a source that rejects", () => Promise.reject(new Error("no"))],
    ["a returned error", () => new Error("no")],
    ["something that is no source", async () => ({ a: 1 })],
    [
      "events that break off",
      async function* () {
        yield { id: 1 }
        throw new Error("broken")
      }
    ],
    ["an unknown field", events, `subscription { other }`],
    ["a bad argument", events, `subscription ($id: Int) { pilot(id: "x") { id } }`],
    ["bad variables", events, `subscription ($id: Int!) { pilot(id: $id) { id } }`],
    ["@defer", events, `subscription { pilot { ... @defer { id } } }`]
  ])("answers as graphql-js does for %s", async (_, source, query) => {
    const args = argsWith(source, query)
    const [ours, theirs] = [subscribe(args), graphql.subscribe(args)]
    expect(ours instanceof Promise).toBe(theirs instanceof Promise)
    const [actual, expected] = await Promise.all([outcome(ours), outcome(theirs)])
    expect(actual).toEqual(expected)
  })

  it.each([
    ["a Stream", (stream) => stream],
    ["an Effect of a Stream", Effect.succeed]
  ])("takes %s, which may make queries", async (_, give) => {
    const Pilots = counted("Pilots", (id) => ({ id }))
    const source = () => give(Stream.mapEffect(Stream.make(1, 1), Pilots.get))
    expect(await outcome(subscribe(argsWith(source)))).toEqual(Array(2).fill({ data: { pilot: { id: 1 } } }))
    expect(Pilots.calls).toEqual([[1], [1]])
  })

  it("runs each event afresh, so the second has the new name", async () => {
    let name = "old"
    const Names = counted("Names", () => name)
    const results = await subscribe(
      argsWith(() => Stream.make({}, {}), `subscription { pilot { name } }`, { name: () => Names.get(1) })
    )
    expect((await results.next()).value.data.pilot.name).toBe("old")
    name = "new"
    expect((await results.next()).value.data.pilot.name).toBe("new")
  })

  it("takes an event only when a result is asked for", async () => {
    let id = 0
    const results = await subscribe(argsWith(() => Stream.fromEffectRepeat(Effect.sync(() => ({ id: ++id })))))
    const taken = await Promise.all([results.next(), results.next()])
    await new Promise(setImmediate)
    expect([taken.map(({ value }) => value.data.pilot.id), id]).toEqual([[1, 2], 2])
  })

  it("releases a silent source at once when the consumer leaves", async () => {
    const released = vi.fn()
    const iterable = { [Symbol.asyncIterator]: () => ({ next: never, return: released }) }
    for (const source of [Stream.ensuring(Stream.never, Effect.sync(released)), iterable]) {
      const results = await subscribe(argsWith(() => source))
      const next = results.next()
      await results.return()
      expect((await next).done).toBe(true)
    }
    expect(released).toHaveBeenCalledTimes(2)
  })

  it("interrupts the event in hand when the signal aborts", async () => {
    const [controller, finalized] = [new AbortController(), Promise.withResolvers()]
    const name = () =>
      Effect.ensuring(
        Effect.andThen(
          Effect.sync(() => controller.abort("left")),
          Effect.never
        ),
        Effect.sync(finalized.resolve)
      )
    const results = await subscribe({
      ...argsWith(events, `subscription { pilot { name } }`, { name }),
      abortSignal: controller.signal
    })
    await expect(results.next()).rejects.toBe("left")
    await finalized.promise
  })
})

it("a source that comes after an abort is closed", async () => {
  const [controller, source] = [new AbortController(), Promise.withResolvers()]
  const iterator = { next: never, return: vi.fn() }
  const result = subscribe({ ...argsWith(() => source.promise), abortSignal: controller.signal })
  controller.abort(new Error("left"))
  expect((await result).errors[0].message).toBe("left")
  source.resolve({ [Symbol.asyncIterator]: () => iterator })
  await vi.waitFor(() => expect(iterator.return).toHaveBeenCalledOnce())
})
