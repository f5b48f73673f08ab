import { assert, Assertion, Spec, TestAnnotation, TestAspect, TestResult } from "@sycorax/testkit"
import { Clock, Config, Console, Context, Data, Effect, Layer, Metric, Random } from "effect"
import { TestClock, TestConsole } from "effect/testing"
import { expect, test } from "vitest"
import { outcomeOf, outcomesOf, resultsOf } from "./support.ts"

class Db extends Context.Service<Db, string>()("Db") {}
class Repo extends Context.Service<Repo, string>()("Repo") {}

const passing = (label) => Spec.test(label, Effect.void)
const outline = (spec) =>
  Effect.runPromise(
    Spec.fold(spec, { test: ({ label }) => label, suite: (label, children) => `${label}(${children.join(" ")})` })
  )
const noting = (events) => (event) => Effect.sync(() => void events.push(event))
const tracked = (note) =>
  Layer.effect(
    Db,
    Effect.acquireRelease(Effect.as(note("open"), "db"), () => note("close"))
  )

const tree = Spec.suite(
  "all",
  Spec.suite("a", passing("one"), passing("two").pipe(TestAspect.tag("slow"))),
  passing("three")
)

test("a spec executes to a tree of results", async () => {
  const result = await Effect.runPromise(
    Spec.execute(
      Spec.suite("s", passing("ok"), Spec.test("bad", Effect.fail("no")).pipe(Spec.mapError((e) => `${e}!`)))
    )
  )
  expect(result).toMatchObject({
    label: "s",
    children: [{ status: "passed" }, { status: "failed", path: ["s", "bad"], cause: { reasons: [{ error: "no!" }] } }]
  })
  expect(TestResult.passed(result)).toBe(false)
})

test("specs are filtered, relabelled and combined", async () => {
  expect(await outline(Spec.filterLabels(tree, (label) => label === "a"))).toBe("all(a(one two))")
  expect(await outline(Spec.filterTags(tree, (tag) => tag === "slow"))).toBe("all(a(two))")
  expect(await outline(Spec.filterAnnotation(tree, TestAnnotation.tags, (tags) => tags.length === 0))).toBe(
    "all(a(one) three)"
  )
  expect(await outline(Spec.mapLabel(Spec.all(tree, passing("x")), (label) => label[0]))).toBe("(a(a(o t) t) x)")
})

test("a layer is built for each test, or once for those that share it", async () => {
  for (const [provide, expected] of [
    [Spec.provide, "open a close open b close c"],
    [Spec.provideShared, "open a b close c"]
  ]) {
    const events = []
    const note = noting(events)
    const using = (label) => Spec.test(label, Effect.andThen(Db, note(label)))
    await resultsOf(Spec.all(provide(Spec.all(using("a"), using("b")), tracked(note)), Spec.test("c", note("c"))))
    expect(events.join(" ")).toBe(expected)
  }
})

test("the nearest layer wins, and layers of either kind feed each other", async () => {
  const repo = Layer.effect(Repo, Db)
  const check = Spec.test(
    "t",
    Effect.flatMap(Effect.all([Repo, Db]), (found) => assert(found, Assertion.equalTo(["outer", "inner"])))
  )
  const [inner, outer] = [Layer.succeed(Db, "inner"), Layer.succeed(Db, "outer")]
  const orders = [
    [Spec.provideShared, Spec.provide],
    [Spec.provide, Spec.provideShared],
    [Spec.provideShared, Spec.provideShared]
  ]
  const specs = orders.map(([first, second]) => check.pipe(first(inner), first(repo), second(outer)))
  expect(await outcomesOf(Spec.all(...specs))).toEqual(["passed", "passed", "passed"])
})

test("a shared layer that fails, fails each test; one that only ignored tests need is never built", async () => {
  const broken = Spec.provideShared(Layer.effectDiscard(Effect.fail(new Error("No server."))))
  expect(await outcomesOf(broken(Spec.all(passing("a"), passing("b"))))).toEqual(["No server.", "No server."])
  expect(await outcomesOf(broken(TestAspect.ignore(passing("a"))))).toEqual(["ignored"])
})

test("an Effect builds a suite or decides on it, with shared services", async () => {
  const events = []
  const built = Spec.unwrap(Effect.map(Db, (name) => Spec.test(name, noting(events)("run"))))
  const spec = Spec.all(
    built,
    Spec.when(
      passing("off"),
      Effect.map(Db, (name) => name === "")
    ),
    Spec.unwrap(Effect.die(new Error("Cannot.")))
  )
  expect(await outcomesOf(Spec.provideShared(spec, tracked(noting(events))))).toEqual(["passed", "ignored", "Cannot."])
  expect(events).toEqual(["open", "run", "close"])
})

test("each test has its own clock, console, configuration and metrics, under a shared layer too", async () => {
  const counter = Metric.counter("runs")
  const randoms = new Set()
  const body = function* () {
    yield* Effect.all([TestClock.adjust(5), Console.log("hi"), Metric.update(counter, 1)])
    randoms.add(yield* Random.next)
    const seen = [
      yield* Clock.currentTimeMillis,
      yield* TestConsole.logLines,
      (yield* Metric.value(counter)).count,
      yield* Config.withDefault(Config.String("PATH"), "unset")
    ]
    yield* assert(seen, Assertion.equalTo([5, ["hi"], 1, "unset"]))
  }
  const spec = Spec.all(Spec.test("a", body), Spec.test("b", body).pipe(TestAspect.nonFlaky(2))).pipe(
    Spec.provideShared(Layer.succeed(Db, "db"))
  )
  expect([await outcomesOf(spec), await outcomesOf(spec), randoms.size]).toEqual([
    ["passed", "passed"],
    ["passed", "passed"],
    3
  ])
})

test("any failure has a message and points into this file", async () => {
  class Lost extends Data.TaggedError("Lost")<{ id: number }> {}
  const bodies = [Effect.fail({ code: 7 }), Effect.fail(new Lost({ id: 1 })), Effect.interrupt, Effect.succeed(false)]
  const errors = (await resultsOf(Spec.all(...bodies.map((body) => Spec.test("t", body))))).map(
    (result) => result.errors[0]
  )
  expect(errors.map(String)).toEqual([
    'Error: The test failed with {"code":7}.',
    'Lost: {"id":1}',
    "Interrupted: The test was interrupted.",
    "AssertionError: The test gave false."
  ])
  for (const { stack } of errors) expect(stack.split("\n")[1]).toContain("spec.test.ts")
})

test("a finalizer that hangs does not hang the run", async () => {
  expect(await outcomeOf(Effect.ensuring(Effect.void, Effect.never), TestAspect.timeout(10))).toContain(
    "longer than 10ms"
  )
})

test("a test may be a function that gives an Effect, but no other function", async () => {
  expect(await outcomeOf(() => Effect.fail(new Error("Ran.")))).toBe("Ran.")
  expect(await outcomeOf(async () => {})).toContain("must be a generator or give an Effect")
})
