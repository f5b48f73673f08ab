import { DataSource, Query } from "@sycorax/effect-query"
import { Deferred, Effect, Exit, Fiber, Option } from "effect"
import { describe, expect, it } from "vitest"
import { reasonsOf, run, source } from "./support.ts"

/** A source that never answers, and takes a while to clean up. */
const stuck = () => {
  const log = []
  const started = Deferred.makeUnsafe<void>()
  const cleanUp = Effect.andThen(
    Effect.sleep(2),
    Effect.sync(() => log.push("cleaned up"))
  )
  const Stuck = source("Stuck", () =>
    Effect.ensuring(Effect.andThen(Deferred.succeed(started, undefined), Effect.never), cleanUp)
  )
  return { log, Stuck, started: Deferred.await(started) }
}

describe("interruption", () => {
  it("of one waiter does not disturb the others", async () => {
    const [started, left] = [Deferred.makeUnsafe<void>(), Deferred.makeUnsafe<void>()]
    const S = source("S", () => Effect.andThen(Deferred.succeed(started, undefined), Deferred.await(left)))
    const leaver = Effect.andThen(Effect.race(S.get(1), Deferred.await(started)), Deferred.succeed(left, undefined))
    expect(await run(Query.all([leaver, S.get(1), S.get(2)]))).toEqual([true, "S1", "S2"])
    expect(S.calls).toEqual([[1, 2]])
  })

  it("of the last waiter interrupts the batch, and the run waits for its finalizers", async () => {
    const { log, Stuck, started } = stuck()
    await run(Effect.race(Stuck.get(1), started))
    expect(log).toEqual(["cleaned up"])
  })

  it("of the run ends all its work first", async () => {
    const { log, Stuck, started } = stuck()
    const fiber = Effect.runFork(Query.run(Query.forEach([1, 2], (n) => Query.all([Stuck.get(n)]))))
    await Effect.runPromise(Effect.andThen(started, Fiber.interrupt(fiber)))
    expect(log).toEqual(["cleaned up"])
  })

  it("withdraws a key that has not left", async () => {
    const S = source()
    await run(Query.all([Effect.race(S.get(1), Effect.yieldNow), S.get(2)]))
    expect(S.calls).toEqual([[2]])
  })

  it("lets the key be asked for again", async () => {
    let attempts = 0
    const S = source("S", () => (attempts++ === 0 ? Effect.never : Effect.void))
    expect(await run(Effect.all([Effect.timeoutOption(S.get(1), 5), S.get(1)]))).toEqual([Option.none(), "S1"])
  })

  it("follows the failure of a sibling", async () => {
    const { log, Stuck } = stuck()
    expect(await reasonsOf(Query.all([Stuck.get(1), source("Down", () => Effect.fail("down")).get(1)]))).toEqual([
      "down"
    ])
    expect(log).toEqual(["cleaned up"])
  })

  it("waits for an uninterruptible query", async () => {
    const S = source("S", () => Effect.sleep(3))
    const seen = []
    const careful = Effect.uninterruptible(Query.map(S.get(1), (value) => seen.push(value)))
    expect(await reasonsOf(Query.all([careful, Effect.fail("stop")]))).toEqual(["stop"])
    expect(seen).toEqual(["S1"])
  })
})

describe("a failure", () => {
  it("is forgotten, so a retry reaches the source and still batches", async () => {
    let attempts = 0
    const S = source("S", () => (attempts++ === 0 ? Effect.fail("down") : Effect.void))
    expect(await run(Query.forEach([1, 2], (n) => Effect.retry(S.get(n), { times: 1 })))).toEqual(["S1", "S2"])
    expect(S.calls).toEqual([
      [1, 2],
      [1, 2]
    ])
  })

  it("that is thrown is a defect", async () => {
    const boom = new Error("boom")
    const thrower = () => {
      throw boom
    }
    for (const query of [
      Query.map(source().get(1), thrower),
      Query.forEach([1], thrower),
      Query.gen(thrower),
      source("S", thrower).get(1)
    ]) {
      expect(await reasonsOf(query)).toEqual([boom])
    }
  })
})

describe("interruption at an awkward moment", () => {
  it("runs every finalizer of a deep stack that is just becoming a fiber", async () => {
    let finalized = 0
    const finalizer = Effect.sync(() => finalized++)
    let deep = Effect.never
    for (let i = 0; i < 5000; i++) deep = Query.ensuring(deep, finalizer)
    expect([await reasonsOf(Query.zipPar(deep, Query.fail("no"))), finalized]).toEqual([["no"], 5000])
  })

  it("from within a load aborts its signal and handles its rejection", async () => {
    const controller = new AbortController()
    let given
    const S = DataSource.ordered({
      name: "S",
      load: (_, signal) => {
        given = signal
        controller.abort()
        return Promise.reject(new Error("late"))
      }
    })
    const exit = await Effect.runPromiseExit(Query.run(Effect.delay(S.get(1), 1)), { signal: controller.signal })
    expect([Exit.hasInterrupts(exit), given.aborted]).toEqual([true, true])
  })

  it("reaches an endless loop that never waits, which holds no request back either", async () => {
    const spin = Query.gen(function* () {
      for (;;) yield* Query.all([Query.succeed(1)])
    })
    const answered = Query.flatMap(source().get(1), Query.fail)
    expect(await run(Effect.flip(Query.zipPar(spin, answered)), { maxWait: 1 })).toBe("S1")
  })
})
