import { Assertion, Spec, TestAnnotation, TestAspect } from "@sycorax/testkit"
import { Clock, Duration, Effect, Random, Schedule } from "effect"
import { expect, test, vi } from "vitest"
import { outcomeOf, outcomesOf, resultsOf } from "./support.ts"

/** Fails on the runs that the predicate picks, counting from 1. */
const failingOn = (fails: (run: number) => boolean) => {
  let run = 0
  return Effect.suspend(() => (fails(++run) ? Effect.die(new Error(`Run ${run} failed.`)) : Effect.void))
}
const boom = Effect.fail(new Error("Boom."))

test.each([
  ["retry", TestAspect.retry(2), (run) => run < 3, "passed"],
  ["retry", TestAspect.retry(2), (run) => run < 4, "Run 3 failed."],
  ["retry by a schedule", TestAspect.retry(Schedule.recurs(1)), () => true, "Run 2 failed."],
  ["flaky", TestAspect.flaky(), (run) => run < 100, "passed"],
  ["flaky", TestAspect.flaky(5), () => true, "Run 5 failed."],
  ["nonFlaky", TestAspect.nonFlaky(20), (run) => run === 21, "passed"],
  ["nonFlaky", TestAspect.nonFlaky(20), (run) => run === 20, "Run 20 failed."],
  ["repeat", TestAspect.repeat(2), (run) => run === 3, "Run 3 failed."],
  ["eventually", TestAspect.eventually, (run) => run < 4, "passed"],
  ["failing", TestAspect.failing(), () => true, "passed"],
  ["failing", TestAspect.failing(), () => false, "The test should fail, but it passed."],
  [
    "failing",
    TestAspect.failing(Assertion.hasFields({ message: "Other." })),
    () => true,
    'The test failed in another way. Expected value.message to equal "Other.", but it was "Run 1 failed.".'
  ],
  ["ignore", TestAspect.ignore, () => true, "ignored"],
  ["timed", TestAspect.timed, () => true, "Run 1 failed."],
  ["all", TestAspect.all(TestAspect.retry(1), TestAspect.repeat(1)), (run) => run !== 2, "Run 4 failed."]
])("%s, case %#", async (_, aspect, fails, outcome) => {
  expect(await outcomeOf(failingOn(fails), aspect)).toBe(outcome)
})

test("a timeout is in real time, and says what the test was waiting for", async () => {
  expect(await outcomeOf(Effect.never, TestAspect.timeout(20))).toBe("The test took longer than 20ms.")
  expect(await outcomesOf(Spec.test("t", Effect.sleep("1 hour")), { timeout: 200 })).toEqual([
    expect.stringContaining("waiting for the test clock to advance by 1h")
  ])
  expect(await outcomeOf(boom, TestAspect.eventually, TestAspect.timeout(300))).toContain(
    "The last attempt failed with: Boom."
  )
  expect(
    await outcomesOf(Spec.test("t", Effect.sleep(30)).pipe(TestAspect.withLiveClock, TestAspect.timeout("1 minute")), {
      timeout: 1
    })
  ).toEqual(["passed"])
})

test("conditions run the test or ignore it", async () => {
  vi.stubEnv("SHIFT", "night")
  const aspects = [
    [TestAspect.ifEnv("SHIFT", "night"), TestAspect.ifEnv("SHIFT", (shift) => shift === "day")],
    [TestAspect.ifEnvSet("SHIFT"), TestAspect.ifEnvSet("NO_SUCH_SHIFT")],
    [TestAspect.ifPlatform(process.platform), TestAspect.ifPlatform("amiga")],
    [TestAspect.ifNodeVersion((major) => major >= 20), TestAspect.ifNodeVersion((major) => major < 20)]
  ]
  for (const pair of aspects)
    expect(await outcomesOf(Spec.all(...pair.map((aspect) => aspect(Spec.test("t", boom)))))).toEqual([
      "Boom.",
      "ignored"
    ])
})

test("hooks nest, and run after a failure too", async () => {
  const events = []
  const note = (event) => Effect.sync(() => (events.push(event), event))
  const spec = Spec.all(Spec.test("a", boom), Spec.test("b", note("b"))).pipe(
    TestAspect.before(note("before")),
    TestAspect.after(note("after")),
    TestAspect.around(note("("), () => note(")")),
    TestAspect.beforeAll(note("first")),
    TestAspect.afterAll(note("last")),
    TestAspect.aroundAll(note("["), () => note("]"))
  )
  await resultsOf(spec)
  expect(events.join(" ")).toBe("[ first ( before after ) ( before b after ) last ]")
})

test.each([
  ["before", TestAspect.before(boom), ["Boom.", "Boom."]],
  ["after", TestAspect.after(boom), ["Boom.", "Boom."]],
  ["around", TestAspect.around(Effect.void, () => boom), ["Boom.", "Boom."]],
  ["beforeAll", TestAspect.beforeAll(boom), ["Boom.", "Boom."]],
  ["afterAll", TestAspect.afterAll(boom), ["passed", "Boom."]],
  ["aroundAll", TestAspect.aroundAll(Effect.void, () => boom), ["passed", "Boom."]]
])("a failure in %s fails its tests", async (_, aspect, outcomes) => {
  expect(await outcomesOf(aspect(Spec.all(Spec.test("a", Effect.void), Spec.test("b", Effect.void))))).toEqual(outcomes)
})

test.each([
  [[], 1],
  [[TestAspect.parallel(2)], 2],
  [[TestAspect.parallel()], 5],
  [[TestAspect.sequential, TestAspect.parallel()], 1]
])("concurrency, case %#", async (aspects, expected) => {
  let [running, most] = [0, 0]
  const body = Effect.acquireUseRelease(
    Effect.sync(() => (most = Math.max(most, ++running))),
    () => Effect.sleep(100),
    () => Effect.sync(() => running--)
  )
  await resultsOf(
    Spec.suite("s", ...Array.from({ length: 5 }, () => Spec.test("t", body))).pipe(TestAspect.withLiveClock, ...aspects)
  )
  expect(most).toBe(expected)
})

test("a leaked fiber fails the test; children and scoped fibers are no leak", async () => {
  expect(await outcomeOf(Effect.forkDetach(Effect.never), TestAspect.noFiberLeaks)).toContain("left a fiber running")
  expect(
    await outcomeOf(
      Effect.all([Effect.forkChild(Effect.sleep(5)), Effect.forkScoped(Effect.never)]),
      TestAspect.noFiberLeaks
    )
  ).toBe("passed")
})

test("a seed fixes Random, and the live clock is the real one", async () => {
  const seen = []
  const body = Effect.map(Effect.all([Random.next, Clock.currentTimeMillis]), (found) => seen.push(found))
  await resultsOf(
    Spec.all(Spec.test("a", body), Spec.test("b", body).pipe(TestAspect.withLiveClock)).pipe(TestAspect.seed(1))
  )
  expect([seen[0][0] === seen[1][0], seen[0][1], seen[1][1] > 1e12]).toEqual([true, 0, true])
})

test("annotations combine, from the spec, from aspects and from the test", async () => {
  const rows = TestAnnotation.make("rows", 0, (a, b) => a + b)
  const counting = TestAspect.perTest((inner) => Effect.andThen(TestAnnotation.add(rows, 10), inner))
  const [{ annotations }] = await resultsOf(
    Spec.test(
      "t",
      failingOn((run) => run === 1)
    ).pipe(
      counting,
      Spec.annotate(rows, 1),
      TestAspect.retry(1),
      TestAspect.timed,
      TestAspect.tag("a"),
      TestAspect.tag("b")
    )
  )
  const read = (annotation) => TestAnnotation.get(annotations, annotation)
  expect([
    read(rows),
    read(TestAnnotation.retried),
    read(TestAnnotation.tags),
    Duration.isZero(read(TestAnnotation.timing))
  ]).toEqual([21, 1, ["a", "b"], false])
})

test("a count that makes no sense is an error", () => {
  expect(() => TestAspect.nonFlaky(0)).toThrow("whole number from 1")
})
