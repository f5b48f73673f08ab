import { assert, Assertion, Spec, TestAspect, TestResult } from "@sycorax/testkit"
import { Clock, Config, Context, Data, Effect, Exit, Layer, Option } from "effect"
import { TestClock } from "effect/testing"
import { expect, test, vi } from "vitest"

const resultsOf = async (spec) => TestResult.tests(await Effect.runPromise(Spec.execute(spec)))
const statusesOf = async (spec) => (await resultsOf(spec)).map(({ status }) => status)

class Late extends Data.TaggedError("Late") {}

test.each([
  ["Effect.fail", "failed", () => Effect.fail("no")],
  ["Effect.die", "failed", () => Effect.die("no")],
  ["an error", "failed", () => new Late()],
  ["a Promise that rejects", "failed", () => Promise.reject(new Error("No."))],
  ["a Promise of false", "failed", async () => false],
  ["a successful Exit", "passed", () => Exit.succeed(1)],
  ["an Option", "passed", () => Option.none()]
])("a test that returns %s has %s", async (_, status, result) => {
  const spec = Spec.test("test", function* () {
    yield* Effect.void
    return result()
  })
  expect(await statusesOf(spec)).toEqual([status])
})

test("a test may end with an error that it has flipped", async () => {
  const flipped = Effect.flip(Effect.fail(new Late()))
  const spec = Spec.all(
    Spec.test("effect", flipped),
    Spec.test("generator", function* () {
      return yield* flipped
    })
  )
  expect(await statusesOf(spec)).toEqual(["passed", "passed"])
})

test("skipping passes every aspect, but hides no failed assertion", async () => {
  const swallowed = Effect.exit(assert(1, Assertion.equalTo(2)))
  const spec = Spec.all(
    Spec.test("failing", Spec.skip()).pipe(TestAspect.failing()),
    Spec.test("caught", Effect.exit(Spec.skip())).pipe(TestAspect.nonFlaky()),
    Spec.test("too late", Effect.andThen(swallowed, Spec.skip()))
  )
  expect(await statusesOf(spec)).toEqual(["ignored", "ignored", "failed"])
})

test("one effect can have the live services", async () => {
  vi.stubEnv("SHELF", "live")
  const read = Effect.all([
    Effect.map(Clock.currentTimeMillis, Boolean),
    Config.withDefault(Config.String("SHELF"), "")
  ])
  const seen = []
  await resultsOf(
    Spec.test(
      "test",
      Effect.map(Effect.all([Spec.live(read), read]), (both) => seen.push(...both))
    )
  )
  vi.unstubAllEnvs()
  expect(seen).toEqual([
    [true, "live"],
    [false, ""]
  ])
})

test("under a shared clock, a layer's fibers and its tests keep one time", async () => {
  const times = []
  const note = Effect.map(Clock.currentTimeMillis, (now) => times.push(now))
  const ticker = Layer.effectDiscard(Effect.forkScoped(Effect.forever(Effect.delay(note, 15))))
  const step = Spec.test("step", Effect.andThen(TestClock.adjust(10), note))
  const stuck = Spec.test("stuck", Effect.sleep(1)).pipe(TestAspect.timeout(20))
  const results = await resultsOf(Spec.all(step, step, stuck).pipe(Spec.provideShared(ticker), TestAspect.sharedClock))
  expect(times).toEqual([10, 15, 20])
  expect(results[2].errors[0].message).toContain("waiting for the test clock to advance by 1ms")
})

test("a spec can update a service, drop tags, and run only some tests", async () => {
  class Size extends Context.Service<Size, number>()("Size") {}
  const sizes = []
  const reads = Spec.test(
    "reads",
    Effect.map(Size, (size) => sizes.push(size))
  )
  const spec = Spec.all(
    reads.pipe(
      Spec.updateService(Size, (size) => size * 2),
      TestAspect.only
    ),
    reads.pipe(TestAspect.only),
    reads.pipe(TestAspect.only, TestAspect.tag("quick", "db")),
    reads
  ).pipe(
    Spec.filterNotTags((tag) => tag === "db"),
    Spec.provideShared(Layer.succeed(Size, 2))
  )
  expect(await statusesOf(spec)).toEqual(["passed", "passed", "ignored"])
  expect(sizes).toEqual([4, 2])
})
