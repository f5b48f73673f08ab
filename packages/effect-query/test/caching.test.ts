import { Query, QueryCache } from "@sycorax/effect-query"
import { Context, Deferred, Effect, Option } from "effect"
import { describe, expect, it } from "vitest"
import { Read, reasonsOf, run, source, store } from "./support.ts"

const inOrder = (...queries) => Query.all(queries, { concurrency: 1 })

describe("the cache", () => {
  it("is passed by in an uncached region, which still batches", async () => {
    const S = source()
    await run(
      inOrder(S.get(1), Query.uncached(Query.all([S.get(1), S.get(2), S.get(2), Query.cached(S.get(1))])), S.get(2))
    )
    expect(S.calls).toEqual([[1], [1, 2, 2], [2]])
  })

  it("reaches the Effects inside a region", async () => {
    const S = source()
    await run(Query.uncached(Effect.all([S.get(1), S.get(1)])))
    expect(S.calls).toEqual([[1], [1]])
  })

  it("remembers that a key has no result", async () => {
    const S = source()
    expect(await run(inOrder(S.find(-1), Query.optional(S.get(-1))))).toEqual([Option.none(), Option.none()])
    expect(S.calls).toEqual([[-1]])
  })

  it("can be primed, invalidated and cleared", async () => {
    const S = source()
    const results = await run(
      inOrder(
        Query.prime(S, 1, "primed"),
        S.get(1),
        S.get(2),
        Query.invalidate(S, 1),
        S.get(1),
        S.get(2),
        Query.clearCache,
        S.get(2)
      )
    )
    expect(results.filter(Boolean)).toEqual(["primed", "S2", "S1", "S2", "S2"])
    expect(S.calls).toEqual([[2], [1], [2]])
  })

  it("is invalidated under all services", async () => {
    const [S, Transaction] = [source(), Context.Service("Transaction")]
    await run(inOrder(S.get(1), Effect.provideService(Query.invalidate(S, 1), Transaction, {}), S.get(1)))
    expect(S.calls).toEqual([[1], [1]])
  })

  it("strands no waiter when it is cleared, and keeps nothing that was read before", async () => {
    const [started, cleared] = [Deferred.makeUnsafe<void>(), Deferred.makeUnsafe<void>()]
    const S = source("S", () => Effect.andThen(Deferred.succeed(started, undefined), Deferred.await(cleared)))
    const clear = Effect.all([Deferred.await(started), Query.clearCache, Deferred.succeed(cleared, undefined)])
    const [[first]] = await run(inOrder(Query.all([S.get(1), Query.clearCache, S.get(1), clear]), S.get(1)), {
      maxWait: 0
    })
    expect([first, S.calls]).toEqual(["S1", [[1], [1]]])
  })

  it("can be returned from one run and given to another", async () => {
    const S = source()
    const [cache, value] = await Effect.runPromise(Query.runWithCache(S.get(1)))
    expect([value, await run(Query.forEach([1, 2], S.get), { cache })]).toEqual(["S1", ["S1", "S2"]])
    expect(S.calls).toEqual([[1], [2]])
  })

  it("serves a second run when the first, whose batch it has joined, leaves", async () => {
    const S = source("S", () => Effect.sleep(10))
    const cache = Effect.runSync(QueryCache.make)
    expect(await Promise.all([run(Effect.timeoutOption(S.get(1), 2), { cache }), run(S.get(1), { cache })])).toEqual([
      Option.none(),
      "S1"
    ])
    expect(S.calls).toEqual([[1]])
  })
})

describe("memoize", () => {
  it("evaluates a sub-query once for each key, and lets it batch with others", async () => {
    const [S, evaluated] = [source(), []]
    const pair = Query.memoize((n: number) => (evaluated.push(n), Query.zipPar(S.get(n), S.get(n + 1))))
    const [[a, b]] = await run(inOrder(Query.all([pair(1), pair(1), pair(2), S.get(9)]), pair(2)))
    expect(a).toBe(b)
    expect([evaluated, S.calls.map((keys) => keys.toSorted())]).toEqual([[1, 2], [[1, 2, 3, 9]]])
  })

  it("makes a recursive query linear", async () => {
    const fibonacci = Query.memoize((n: number) =>
      n < 2 ? Query.succeed(n) : Query.zipParWith(fibonacci(n - 1), fibonacci(n - 2), (a, b) => a + b)
    )
    expect(await run(fibonacci(70))).toBe(190_392_490_709_135)
  })

  it("forgets a failure", async () => {
    let attempts = 0
    const flaky = Query.memoize(() => (attempts++ === 0 ? Effect.fail("once") : Effect.succeed("then")))
    expect(await run(Effect.retry(flaky(1), { times: 1 }))).toBe("then")
  })

  it("reports a sub-query that needs itself", async () => {
    const loop = Query.memoize(function loop_(n: number) {
      return loop((n + 1) % 2)
    })
    expect((await reasonsOf(loop(0)))[0].message).toMatch(/loop_\((\d)\) -> loop_\(\d\) -> loop_\(\1\)/)
  })
})

it.each([
  ["clearCache", () => Query.clearCache],
  ["invalidate", (S) => Query.invalidate(S, new Read({ key: "a" }))],
  ["prime", (S) => Query.prime(S, new Read({ key: "a" }), 2)]
])("in a pipeline, %s waits for the items before it", async (_, refresh) => {
  const S = store("Store", new Map([["a", 1]]))
  const items = [S.read("a"), Query.uncached(S.put("a", 2)), refresh(S), S.read("a")]
  expect(await run(Query.all(items, { strategy: "pipelined" }))).toEqual([1, undefined, undefined, 2])
})

it("a long chain of memoized sub-queries that share keys completes", async () => {
  const S = source("S", () => Effect.sleep(1))
  const depth = Query.memoize((n: number) =>
    n < 2 ? Query.map(S.get(n), () => n) : Query.zipParWith(depth(n - 1), depth(n - 2), (a) => a + 1)
  )
  expect(await run(depth(20_000))).toBe(20_000)
})
