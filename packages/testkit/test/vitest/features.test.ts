import { expect, test, vi } from "vitest"
import { project } from "./project.ts"

test("--retry keeps a shared layer, and builds one again that failed", async () => {
  const { run, notes } = project(`
    const failsOnce = (label, left = 1) =>
      Effect.andThen(note(label), Effect.suspend(() => (left-- > 0 ? Effect.fail("no") : Effect.void)))
    const hopeless = Spec.test("c", Effect.andThen(note("c"), Effect.fail("no")))
    Spec.run(Spec.all(Spec.test("a", failsOnce("a")), Spec.test("b", failsOnce("b")), hopeless).pipe(shared("1")))
    Spec.run(noted("d").pipe(Spec.provideShared(Layer.effectDiscard(Effect.andThen(held("2"), failsOnce("try"))))))
    test("plain", () => Effect.runSync(note("plain")))
  `)
  expect((await run("--retry=2")).statuses).toEqual({
    a: "passed",
    b: "passed",
    c: "failed",
    d: "passed",
    plain: "passed"
  })
  expect(notes()).toBe("+1 a a b b c c c -1 +2 try -2 +2 try d -2 plain")
})

test("--repeats keeps a shared layer, and draws other numbers each time", async () => {
  const { run, notes } = project(`
    const drawn = new Set()
    const b = Spec.test("b", Effect.flatMap(Random.next, (n) => note(drawn.add(n).size)))
    Spec.run(Spec.all(Spec.all(noted("a"), b).pipe(shared("pool")), noted("c")))
  `)
  await run("--repeats=1")
  expect(notes()).toBe("+pool a a 1 2 -pool c c")
})

test("--tagsFilter sees declared tags, and a layer does not wait for the tests that it leaves out", async () => {
  const { run, notes } = project(
    `
    const slow = TestAspect.tag("slow", "undeclared")
    Spec.run(Spec.all(
      Spec.all(noted("a").pipe(slow), noted("b")).pipe(shared("pool")),
      noted("c").pipe(slow),
      Spec.test("d", Effect.never).pipe(TestAspect.tag("brief"))
    ))`,
    { tags: [{ name: "slow" }, { name: "brief", timeout: 20 }] }
  )
  const { statuses, failures } = await run("--tagsFilter=slow or brief")
  expect(statuses).toEqual({ a: "passed", b: "skipped", c: "passed", d: "failed" })
  expect(failures.d).toContain("longer than 20ms")
  expect(notes()).toBe("+pool a -pool c")
})

const late = `
  const first = Spec.suite("first",
    noted("a"),
    Spec.test("b", note("b")))
  const built = (spec) => Spec.unwrap(Effect.andThen(held("list"), Effect.promise(async () => spec)))
  Spec.run(built(Spec.all(first, Spec.test("c", note("c")))))
  describe("outer", () => {
    Spec.run(built(Spec.suite("second",
      Spec.test("d", note("d")))))
    test("plain", () => {})
  })
`

test("file:line picks a test or a suite, also of a spec that is built late", async () => {
  const { run, notes, lineOf } = project(late)
  await run(`a.test.js:${lineOf('"b"')}`, `a.test.js:${lineOf('"second"')}`)
  expect(notes()).toBe("+list +list b -list d -list")
})

test("vitest list gives names and lines, and releases what was acquired to find them", async () => {
  const { list, notes, lineOf } = project(late)
  const tests = await list()
  expect(tests.map(({ name }) => name)).toEqual(["first > a", "first > b", "c", "outer > second > d", "outer > plain"])
  expect(tests[3].location.line).toBe(lineOf('"d"'))
  expect(notes()).toBe("+list +list -list -list")
})

test("a filter that leaves no test still releases what was acquired", async () => {
  const { run, notes } = project(late)
  await run("-t", "nothing")
  expect(notes()).toBe("+list +list -list -list")
})

test("watch mode builds and releases a layer for each run", async () => {
  const { watch, edit, notes } = project(`Spec.run(noted("before").pipe(shared("pool")))`)
  const seen = watch()
  await vi.waitUntil(() => seen.output.includes("Waiting for file changes"), 30_000)
  edit((text) => text.replace('"before"', '"after"'))
  await vi.waitFor(() => expect(notes()).toBe("+pool before -pool +pool after -pool"), 30_000)
})

test("fake timers stop neither fibers, nor time limits, nor shared layers", async () => {
  const { run } = project(`
    beforeEach(() => void vi.useFakeTimers())
    afterEach(() => void vi.useRealTimers())
    let runs = 0
    Spec.run(Spec.all(
      Spec.test("forks", Effect.all([Effect.yieldNow, Effect.yieldNow], { concurrency: 2 })),
      Spec.test("retries", Effect.sync(() => ++runs > 1)).pipe(TestAspect.eventually),
      Spec.test("hangs", Effect.never).pipe(TestAspect.timeout(20))
    ).pipe(Spec.provideShared(Layer.effectDiscard(Effect.sleep(5)))))
  `)
  expect((await run()).statuses).toEqual({ forks: "passed", retries: "passed", hangs: "failed" })
})

test("expect belongs to the parallel test that calls it", async () => {
  const { run, read } = project(`
    const together = (label, check, first = () => {}) =>
      Spec.test(label, function* () {
        first()
        yield* Spec.live(Effect.sleep(30))
        yield* Effect.promise(async () => (await null, check()))
      })
    Spec.run(Spec.all(
      together("soft", () => void expect.soft(1).toBe(2)),
      together("one", () => void expect("of one").toMatchSnapshot()),
      together("two", () => void expect("of two").toMatchSnapshot()),
      together("counts", () => void expect(1).toBe(1), () => expect.assertions(1)),
      together("idle", () => {}, () => expect.hasAssertions()),
      Spec.test("quick", Effect.void)
    ).pipe(TestAspect.parallel()))
    test("after", () => void expect("of after").toMatchSnapshot())
  `)
  const { statuses, failures } = await run("--update", "--maxConcurrency=9")
  expect(Object.keys(statuses).filter((name) => statuses[name] !== "passed")).toEqual(["soft", "idle"])
  expect(failures.soft).toContain("expected 1 to be 2")
  expect(read("__snapshots__/a.test.js.snap").match(/^exports.*/gm)).toEqual(
    ["after", "one", "two"].map((name) => `exports[\`${name} 1\`] = \`"of ${name}"\`;`)
  )
})

test("a test can skip itself and reach its context, and `only` leaves out the rest", async () => {
  const { run, notes } = project(`
    Spec.run(Spec.all(
      Spec.all(
        Spec.test("skips", Effect.andThen(held("own"), Spec.skip("not today"))).pipe(TestAspect.retry(2)),
        Spec.test("skips as vitest does", Effect.map(Spec.context, (context) => context.skip())),
        Spec.test("knows", Effect.flatMap(Spec.context, ({ task }) => note(task.name)))
      ).pipe(TestAspect.only),
      noted("other")
    ).pipe(shared("pool")))
    test("plain", () => {})
  `)
  expect(Object.values((await run("--allowOnly")).statuses).join()).toBe("skipped,skipped,passed,skipped,skipped")
  expect(notes()).toBe("+pool +own -own knows -pool")
})
