import { DataSource, Query } from "@sycorax/effect-query"
import { Deferred, Effect, Fiber, Semaphore, Supervisor } from "effect"
import { TestClock } from "effect/testing"
import { describe, expect, it } from "vitest"
import { fiberCensus, range, run, source } from "./support.ts"

describe("a batch", () => {
  it("holds every request of a level, once each, in the order of asking", async () => {
    const [A, B] = [source("A"), source("B")]
    const item = Query.fn(function* (n: number) {
      return [yield* A.get(n), yield* B.get(n % 2)]
    })
    const result = await run(Query.all({ first: Query.forEach([1, 2], item), second: item(3) }))
    expect(result).toEqual({
      first: [
        ["A1", "B1"],
        ["A2", "B0"]
      ],
      second: ["A3", "B1"]
    })
    expect([A.calls, B.calls]).toEqual([[[1, 2, 3]], [[1, 0]]])
  })

  it("holds together across sleeps and Promises", async () => {
    const S = source()
    const wait = (ms: number) =>
      ms === 3 ? Effect.promise(() => new Promise((done) => setTimeout(done, ms))) : Effect.sleep(ms)
    await run(Query.forEach([1, 3, 5], (ms) => Query.flatMap(wait(ms), () => S.get(ms))))
    expect(S.calls.map((keys) => keys.toSorted())).toEqual([[1, 3, 5]])
  })

  it("waits for a batch in flight, whose waiters may add to it", async () => {
    const [Slow, Fast, S] = [source("Slow", () => Effect.sleep(3)), source("Fast"), source()]
    await run(Query.all([Query.flatMap(Fast.get(1), () => S.get(1)), Query.flatMap(Slow.get(1), () => S.get(2))]))
    expect(S.calls).toEqual([[1, 2]])
  })

  it("takes in the fibers of Effect's own combinators while they are runnable", async () => {
    const S = source()
    const yielding = (n: number) => Effect.andThen(Effect.replicateEffect(Effect.yieldNow, n), S.get(n))
    await run(
      Effect.gen(function* () {
        const forked = yield* Effect.forkChild(yielding(4))
        yield* Effect.forEach(range(4), yielding, { concurrency: "unbounded" })
        yield* Fiber.join(forked)
      })
    )
    expect(S.calls.map((keys) => keys.toSorted())).toEqual([range(5)])
  })

  it("does not wait for the sleep of a forked fiber", async () => {
    expect(await run(Effect.timeout(source().get(1), "1 hour"))).toBe("S1")
  })

  it("leaves after maxWait when a task stays busy, so a shared lock cannot deadlock", async () => {
    const S = source()
    const lock = Semaphore.makeUnsafe(1)
    expect(
      await run(
        Query.forEach([1, 2], (n) => lock.withPermit(S.get(n))),
        {}
      )
    ).toEqual(["S1", "S2"])
    expect(S.calls).toEqual([[1], [2]])
  })

  it("measures maxWait in real time, whatever the Clock", async () => {
    const query = Query.all([Effect.sleep("1 hour"), Query.flatMap(source().get(1), () => TestClock.adjust("1 hour"))])
    expect(await Effect.runPromise(Query.run(query).pipe(Effect.provide(TestClock.layer())))).toHaveLength(2)
  })

  it("waits for no busy task with a maxWait of 0", async () => {
    const S = source()
    await run(
      Query.all([
        S.get(1),
        S.get(2),
        Query.flatMap(
          Effect.promise(async () => 3),
          S.get
        )
      ]),
      { maxWait: 0 }
    )
    expect(S.calls).toEqual([[1, 2], [3]])
  })

  it.each([
    ["before", [1, 2]],
    ["after", [2, 1]]
  ])("is not split by a cache hit that comes %s a miss", async (_, keys) => {
    const [A, B] = [source("A"), source("B")]
    await run(
      Query.flatMap(A.get(1), () => Query.forEach(keys, (n) => Query.flatMap(A.get(n), () => B.get(n)))),
      { maxWait: 0 }
    )
    expect(B.calls.map((batch) => batch.toSorted())).toEqual([[1, 2]])
  })
})

describe("a run", () => {
  it("is joined by a run inside it", async () => {
    const S = source()
    await run(Query.forEach([1, 2, 1], (n) => Query.run(S.get(n))))
    expect(S.calls).toEqual([[1, 2]])
  })

  it("has a cache of its own", async () => {
    const S = source()
    const query = Query.flatMap(S.get(1), () => S.get(1))
    await Promise.all([run(query), run(query)])
    expect(S.calls).toEqual([[1], [1]])
  })

  it("says what to do when it is missing", async () => {
    await expect(Effect.runPromise(source().get(1))).rejects.toThrow("Wrap it in Query.run")
  })

  it("is synchronous if its sources are", () => {
    const S = source("S", () => Effect.yieldNow)
    expect(Effect.runSync(Query.run(Effect.forEach([1, 2], S.get, { concurrency: "unbounded" })))).toEqual(["S1", "S2"])
    expect(S.calls).toEqual([[1, 2]])
  })

  it("starts no fiber for queries", async () => {
    const Doubles = DataSource.ordered({
      name: "Doubles",
      load: async (keys: ReadonlyArray<number>) => keys.map((n) => n * 2)
    })
    const census = fiberCensus()
    const query = Query.gen(function* () {
      const doubled = yield* Query.forEach([1, 2], (n) => Query.flatMap(Doubles.get(n), Doubles.get))
      return yield* Query.map(Query.all([Effect.succeed(1), Doubles.get(1)]), (more) => [...doubled, ...more])
    })
    expect(await Effect.runPromise(Effect.provideService(Query.run(query), Supervisor.Supervisor, census))).toEqual([
      4, 8, 1, 2
    ])
    expect(census.started).toBe(0)
  })

  it("keeps a fiber that a generator forks alive until the generator ends", async () => {
    const S = source()
    const query = Query.gen(function* () {
      const gate = yield* Deferred.make<void>()
      const fiber = yield* Effect.forkChild(Effect.andThen(Deferred.await(gate), S.get(2)))
      yield* S.get(1)
      yield* Deferred.succeed(gate, undefined)
      return yield* Fiber.join(fiber)
    })
    expect(await run(query)).toBe("S2")
  })

  it("still serves a detached fiber when it has ended", async () => {
    const S = source()
    const gate = Deferred.makeUnsafe<void>()
    const fiber = await run(Effect.forkDetach(Effect.andThen(Deferred.await(gate), S.get(1))))
    expect(await Effect.runPromise(Effect.andThen(Deferred.succeed(gate, undefined), Fiber.join(fiber)))).toBe("S1")
  })

  it("lets the event loop turn, so that an endless query can be interrupted", async () => {
    const S = source()
    const spin = (step) => Query.flatMap(step, () => spin(step))
    for (const step of [Query.succeed(1), S.get(1)]) {
      expect(await Effect.runPromise(Effect.timeoutOption(Query.run(spin(step)), 5))).toMatchObject({ _tag: "None" })
    }
  })
})
