import { DataSource, Query } from "@sycorax/effect-query"
import { Cause, Context, Deferred, Effect, Exit, Layer, Option, Ref, Result, Supervisor } from "effect"
import { describe, expect, it } from "vitest"
import { fiberCensus, reasonsOf, run, runExit, source } from "./support.ts"

const [gone, busy] = [{ _tag: "Gone" }, { _tag: "Busy" }]
const Plain = DataSource.ordered({
  name: "Plain",
  load: (keys: ReadonlyArray<number>) => keys.map((key) => (key < 0 ? undefined : key))
})
const failing = (error) => Query.flatMap(Plain.get(1), () => Effect.fail(error))

describe("recovery", () => {
  const cases = {
    catch: [Query.catch(failing(gone), () => Plain.get(2)), Exit.succeed(2)],
    "catch, of a defect": [Query.catch(Effect.die("bug"), () => Plain.get(2)), Exit.die("bug")],
    "catch, of an error beside a defect": [
      Query.catch(Query.zipPar(Effect.fail(gone), Effect.die("bug")), () => Plain.get(2)),
      Exit.failCause(Cause.combine(Cause.die(gone), Cause.die("bug")))
    ],
    catchTag: [
      failing(gone).pipe(Query.catchTag(["Other", "Gone"], (error) => Query.succeed(error._tag))),
      Exit.succeed("Gone")
    ],
    "catchTag, of another tag": [Query.catchTag(failing(busy), "Gone", () => Plain.get(2)), Exit.fail(busy)],
    catchCause: [
      Query.catchCause(Effect.die("bug"), (cause) => Query.succeed(Cause.squash(cause))),
      Exit.succeed("bug")
    ],
    match: [Query.match(failing(gone), { onFailure: () => "no", onSuccess: () => "yes" }), Exit.succeed("no")],
    mapError: [Query.mapError(failing(gone), () => busy), Exit.fail(busy)],
    result: [Query.result(Plain.get(1)), Exit.succeed(Result.succeed(1))],
    orDie: [Query.orDie(failing(gone)), Exit.die(gone)],
    "refineOrDie, of a kept error": [Query.refineOrDie(failing(gone), (error) => error === gone), Exit.fail(gone)],
    "refineOrDie, of another": [Query.refineOrDie(failing(busy), (error) => error === gone), Exit.die(busy)],
    unsandbox: [Query.unsandbox(failing(Cause.die("bug"))), Exit.die("bug")],
    "optional, of a value": [Query.optional(Plain.get(1)), Exit.succeed(Option.some(1))],
    "optional, of a missing key": [Query.optional(Query.forEach([1, -1], Plain.get)), Exit.succeed(Option.none())],
    "optional, of another defect": [Query.optional(Effect.die("bug")), Exit.die("bug")],
    someOrFail: [Query.someOrFail(Plain.find(-1), () => gone), Exit.fail(gone)],
    "ensuring, after a failure": [Query.ensuring(failing(gone), Plain.get(2)), Exit.fail(gone)],
    "ensuring, that dies too": [
      Query.ensuring(failing(gone), Effect.die("bug")),
      Exit.failCause(Cause.combine(Cause.die(gone), Cause.die("bug")))
    ]
  }

  it.each(Object.entries(cases))("%s needs no fiber, and means the same on one", async (_, [query, expected]) => {
    const census = fiberCensus()
    expect(await Effect.runPromiseExit(Effect.provideService(Query.run(query), Supervisor.Supervisor, census))).toEqual(
      expected
    )
    expect(census.started).toBe(0)
    expect(await runExit(Effect.suspend(() => query))).toEqual(expected)
  })

  it("optional does not hide a key that a load missed in another source", async () => {
    const Outer = DataSource.ordered({ name: "Outer", load: () => Query.all([Plain.get(-1)]) })
    expect(await reasonsOf(Query.optional(Outer.get(1)))).toMatchObject([{ source: "Plain", key: -1 }])
  })

  it("an interrupted query runs its finalizers, which may ask for keys, and none of its handlers", async () => {
    const [S, log, started] = [source(), [], Deferred.makeUnsafe<void>()]
    const Stuck = source("Stuck", () => Effect.andThen(Deferred.succeed(started, undefined), Effect.never))
    const query = Stuck.get(1).pipe(
      Query.catchCause(() => Effect.sync(() => log.push("handled"))),
      Query.ensuring(Query.map(S.get(1), (value) => log.push(value))),
      Query.ensuring(
        Effect.andThen(
          Effect.sleep(1),
          Effect.sync(() => log.push("slept"))
        )
      )
    )
    await run(Effect.race(Query.all([query]), Deferred.await(started)))
    expect(log).toEqual(["S1", "slept"])
  })
})

describe("batching survives Effect's", () => {
  const Unused = Context.Service("Unused")
  const shared = {}
  it.each(
    Object.entries({
      race: (query) => Effect.race(query, Effect.never),
      timeout: Effect.timeout("1 hour"),
      timed: (query) => Effect.map(Effect.timed(query), ([, value]) => value),
      sandbox: (query) => Query.unsandbox(Effect.sandbox(query)),
      catchTag: Effect.catchTag("None", Effect.die),
      provideService: Effect.provideService(Unused, shared),
      provide: Effect.provide(Layer.succeed(Unused, shared)),
      acquireUseRelease: (query) =>
        Effect.acquireUseRelease(
          Effect.void,
          () => query,
          () => Effect.void
        ),
      acquireRelease: (query) => Effect.scoped(Effect.acquireRelease(query, () => Effect.void)),
      "option and fromOption": (query) => Effect.flatMap(Effect.option(query), Effect.fromOption),
      "result and fromResult": (query) => Effect.flatMap(Effect.result(query), Effect.fromResult),
      "asSome and flip": (query) => Effect.map(Effect.flip(Effect.flip(Effect.asSome(query))), Option.getOrThrow)
    })
  )("%s", async (_, wrap) => {
    const [A, B] = [source("A"), source("B")]
    expect(await run(Query.forEach([1, 2, 3], (n) => Query.flatMap(wrap(A.get(n)), () => wrap(B.get(n)))))).toEqual([
      "B1",
      "B2",
      "B3"
    ])
    expect([A.calls, B.calls]).toEqual([[[1, 2, 3]], [[1, 2, 3]]])
  })
})

it("summarized reads before and after, and still batches", async () => {
  const loaded = Ref.makeUnsafe(0)
  const S = source("S", (keys) => Ref.update(loaded, (n) => n + keys.length))
  const measured = (n: number) => Query.summarized(S.get(n), Ref.get(loaded), (before, after) => after - before)
  expect(await run(Query.forEach([1, 2], measured))).toEqual([
    [2, "S1"],
    [2, "S2"]
  ])
})
