import { describe, expect, it } from "@effect/vitest"
import { Exits, Metrics, Scoped } from "@sycorax/effect-query"
import { Cause, Effect, Exit, Metric } from "effect"

describe("Scoped", () => {
  const tracked = () => {
    const log = []
    const say = (text: string) => Effect.sync(() => void log.push(text))
    return { log, say, resource: Effect.acquireRelease(Effect.as(say("acquire"), "resource"), () => say("release")) }
  }

  it.effect("withEarlyRelease releases once, early or with the scope", () =>
    Effect.gen(function* () {
      const { log, say, resource } = tracked()
      yield* Effect.scoped(
        Effect.flatMap(Scoped.withEarlyRelease(resource), ([release]) => Effect.all([release, release, say("after")]))
      )
      yield* Effect.scoped(Effect.andThen(Scoped.withEarlyRelease(resource), say("use")))
      expect(log).toEqual(["acquire", "release", "after", "acquire", "use", "release"])
    })
  )

  it.effect("withEarlyReleaseExit gives the finalizers the caller's Exit, or else the scope's", () =>
    Effect.gen(function* () {
      const exits = []
      const resource = Scoped.withEarlyReleaseExit(Effect.addFinalizer((exit) => Effect.sync(() => exits.push(exit))))
      yield* Effect.scoped(
        Effect.flatMap(resource, ([release]) => Effect.all([release(Exit.fail("early")), release(Exit.void)]))
      )
      yield* Effect.scoped(Effect.as(resource, "late"))
      expect(exits).toEqual([Exit.fail("early"), Exit.succeed("late")])
    })
  )

  it.effect("preallocate acquires now, and releases with its user or, if there is none, with the scope", () =>
    Effect.gen(function* () {
      const { log, say, resource } = tracked()
      const take = yield* Scoped.preallocate(resource)
      yield* Effect.all([say("later"), Effect.scoped(Effect.flatMap(take, say)), say("after")])
      yield* Effect.scoped(Scoped.preallocate(resource))
      expect(log).toEqual(["acquire", "later", "resource", "release", "after", "acquire", "release"])
      expect(Exit.hasDies(yield* Effect.exit(take))).toBe(true)
    })
  )

  it.effect("memoize acquires once, on first use, and outlives its users", () =>
    Effect.gen(function* () {
      const { log, say, resource } = tracked()
      const use = yield* Effect.scoped(
        Effect.tap(Scoped.memoize(Effect.andThen(Effect.yieldNow, resource)), (shared) =>
          Effect.all([
            say("before"),
            Effect.all([Effect.scoped(shared), Effect.scoped(shared)], { concurrency: 2 }),
            say("after")
          ])
        )
      )
      expect(log).toEqual(["before", "acquire", "after", "release"])
      expect(Exit.hasDies(yield* Effect.exit(use))).toBe(true)
    })
  )

  it.effect("memoize releases a failed attempt and tries again", () =>
    Effect.gen(function* () {
      const { log, resource } = tracked()
      const shared = yield* Scoped.memoize(
        Effect.tap(resource, () => (log.length === 1 ? Effect.fail("half way") : Effect.void))
      )
      expect([yield* Effect.flip(shared), yield* shared]).toEqual(["half way", "resource"])
      expect(log).toEqual(["acquire", "release", "acquire"])
    })
  )
})

describe("Metrics", () => {
  const isolated = (body) => () => Effect.provideService(Effect.gen(body), Metric.MetricRegistry, new Map())
  const [total, last] = [Metric.counter("total"), Metric.gauge("last")]

  it.effect(
    "zip and map make a metric that Effect's own functions take",
    isolated(function* () {
      const both = Metrics.zip(total, last).pipe(
        Metrics.map(([a, b]) => `${a.count}/${b.value}`),
        Metric.withAttributes({ site: "a" })
      )
      yield* Effect.all([Metric.update(both, 2), Metric.update(both, 3)])
      expect([Metric.isMetric(both), yield* Metric.value(both), (yield* Metric.snapshot).length]).toEqual([
        true,
        "5/3",
        2
      ])
      yield* Metric.remove(both)
      expect(yield* Metric.snapshot).toEqual([])
    })
  )

  it.effect(
    "withAttributesFrom files each input under its own attributes",
    isolated(function* () {
      const bySign = Metrics.withAttributesFrom(total, (n) => ({ sign: n < 0 ? "minus" : "plus" }))
      yield* Effect.forEach([1, -5, 2], (n) => Metric.update(bySign, n))
      expect((yield* Metric.snapshot).map(({ attributes, state }) => [attributes.sign, state.count])).toEqual([
        ["plus", 3],
        ["minus", -5]
      ])
    })
  )
})

describe("Exits", () => {
  const [one, failed, died] = [Exit.succeed(1), Exit.fail("e"), Exit.die("d")]
  const reasons = (exit) => exit.cause.reasons.map((reason) => Cause.squash(Cause.fromReasons([reason])))

  it("combine values in the shape given", () => {
    expect([
      Exits.zip(one, one),
      one.pipe(Exits.zipPar(one)),
      Exits.all({ a: one }),
      Exits.all(new Set([one]))
    ]).toEqual([[1, 1], [1, 1], { a: 1 }, [1]].map(Exit.succeed))
  })

  it("keep every cause, in order", () => {
    expect(
      [Exits.zip(failed, died), Exits.zipPar(died, failed), Exits.all([failed, one, died, Exit.fail("e")])].map(reasons)
    ).toEqual([
      ["e", "d"],
      ["d", "e"],
      ["e", "d", "e"]
    ])
  })

  it("keep a shared reason once only when concurrent", () => {
    expect([Exits.zip(failed, failed), Exits.zipPar(failed, failed)].map(reasons)).toEqual([["e", "e"], ["e"]])
  })
})
