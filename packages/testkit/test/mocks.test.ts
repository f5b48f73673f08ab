import { assert, Assertion, Mock, Spec, TestAspect } from "@sycorax/testkit"
import { Clock, Console, Context, Duration, Effect, Layer, Random, Stream } from "effect"
import { expect, it } from "vitest"
import { outcomeOf, resultsOf } from "./support.ts"

const Books = Context.Service("Books")
const Mail = Context.Service("Mail")
const find = (id, value = "Emma") => Mock.effect(Books, "find", { args: [id], value })
const finding = (...ids) => Books.use((books) => Effect.forEach(ids, (id) => books.find(id)))
const outcome = (expectation, body) => outcomeOf(body, Spec.provide(Mock.layer(expectation)))
const run = (expectation, body) => Effect.runPromise(Effect.provide(body, Mock.layer(expectation)))
const soFar = (...ids) => `\nCalls so far:${ids.map((id) => `\n  Books.find(${id})`).join("")}`

it.each([
  ["one call", find(1), [[1]], [], "The mock still expected:\n  Books.find(1)"],
  [
    "an assertion",
    find(Assertion.isAtLeast(2)),
    [[2]],
    [1],
    "Unexpected call: Books.find(1)\nExpected:\n  Books.find(<be at least 2>): args[0] should be at least 2, but was 1"
  ],
  [
    "inOrder",
    Mock.inOrder(find(1), find(2)),
    [[1, 2]],
    [2],
    "Unexpected call: Books.find(2)\nExpected:\n  Books.find(1): args[0] should equal 1, but was 2"
  ],
  [
    "inAnyOrder",
    Mock.inAnyOrder(Mock.inOrder(find(1), find(2)), find(3)),
    [
      [3, 1, 2],
      [1, 3, 2]
    ],
    [1],
    `The mock still expected:\n  in any order:\n    Books.find(2)\n    Books.find(3)${soFar(1)}`
  ],
  [
    "either",
    Mock.either(find(1), find(2)),
    [[1], [2]],
    [1, 2],
    `Unexpected call: Books.find(2)\nExpected no more calls.${soFar(1)}`
  ],
  [
    "exactly",
    Mock.exactly(find(1), 3),
    [[1, 1, 1]],
    [1],
    `The mock still expected:\n  2 times:\n    Books.find(1)${soFar(1)}`
  ],
  [
    "atLeast",
    find(1).pipe(Mock.atLeast(2)),
    [
      [1, 1],
      [1, 1, 1]
    ],
    [1],
    `The mock still expected:\n  at least once:\n    Books.find(1)${soFar(1)}`
  ],
  [
    "atMost",
    Mock.atMost(find(1), 1),
    [[], [1]],
    [1, 1],
    `Unexpected call: Books.find(1)\nExpected no more calls.${soFar(1)}`
  ],
  ["unused", Mock.unused(Books), [[]], [1], "Unexpected call: Books.find(1)\nExpected no more calls."]
])("%s passes and fails when it should", async (_, expectation, valid, invalid, message) => {
  for (const ids of valid) expect(await outcome(expectation, finding(...ids))).toBe("passed")
  expect(await outcome(expectation, finding(...invalid))).toBe(message)
})

it("makes no greedy choice", async () => {
  const any = find(Assertion.anything)
  expect(await outcome(Mock.inAnyOrder(any, find(1)), finding(1, 2))).toBe("passed")
  expect(await outcome(Mock.inOrder(Mock.atLeast(any, 0), find(1)), finding(1, 2, 1))).toBe("passed")
  const branches = Mock.either(Mock.inOrder(find(1), find(2)), Mock.inOrder(find(1), find(3)))
  expect(await outcome(branches, finding(1, 3))).toBe("passed")
})

it("answers many like calls in the order written", async () => {
  const titles = Array.from({ length: 40 }, (_, at) => `book ${at}`)
  const like = Mock.inAnyOrder(...titles.map((title) => find(1, title)))
  expect(await run(like, finding(...titles.map(() => 1)))).toEqual(titles)
})

it("gives values, errors and answers, for each kind of member", async () => {
  const expectation = Mock.inOrder(
    Mock.effect(Books, "find", { args: [1], error: "busy" }),
    Mock.effect(Books, "find", { args: Assertion.anything, answer: (id) => Effect.succeed(id + 1) }),
    Mock.effect(Books, "count", { value: 3 }),
    Mock.stream(Books, "search", { args: ["a"], values: [1], error: "cut" }),
    Mock.stream(Books, "all", { values: [1, 2] }),
    Mock.plain(Books, "format", { args: [1], value: "#1" }),
    Mock.plain(Books, "format", { args: [2], error: new Error("thrown") }),
    Mock.plain(Books, "name", { value: "City" }),
    Mock.effect(Mail, "send", { args: ["hello"] })
  )
  const body = Effect.gen(function* () {
    const books = yield* Books
    void books.find("never run")
    expect(yield* Effect.retry(books.find(1), { times: 1 })).toBe(2)
    expect(yield* books.count).toBe(3)
    expect(yield* Stream.runCollect(Stream.catch(books.search("a"), Stream.succeed))).toEqual([1, "cut"])
    expect(yield* Stream.runCollect(books.all)).toEqual([1, 2])
    expect(books.format(1)).toBe("#1")
    expect(() => books.format(2)).toThrow("thrown")
    expect(books.name).toBe("City")
    yield* Effect.andThen(Effect.succeed("hello"), (yield* Mail).send)
  })
  await run(expectation, body)
})

const swallow = (f) => {
  try {
    f()
  } catch {}
}

it.each([
  ["an Effect", (books) => Effect.exit(books.count), "Books.count"],
  ["a Stream", (books) => Effect.exit(Stream.runDrain(books.all)), "Books.all"],
  [
    "a callback",
    (books) => Effect.promise(() => Promise.resolve().then(() => swallow(() => books.format(1)))),
    "Books.format(1)"
  ]
])("an unexpected call fails though it is swallowed in %s", async (_, use, call) => {
  const message = `Unexpected call: ${call}\nExpected no more calls.`
  const body = Effect.asVoid(Books.use(use))
  const layer = Mock.layer(Mock.unused(Books))
  expect(await outcomeOf(Effect.ignoreCause(Effect.provide(body, layer)))).toBe(message)
  expect(await outcomeOf(body, Spec.provideShared(layer))).toBe(message)
  await expect(run(Mock.unused(Books), body)).rejects.toThrow(message)
})

it("points at the expectation, with a difference", async () => {
  const [expectation, here] = [Mock.effect(Books, "find", { args: [{ id: 1 }] }), new Error()]
  const lineOf = ({ stack }) => /\n\s+at .*?([\w.]+:\d+):\d+\)?\n/.exec(stack)[1]
  const errorOf = async (body) =>
    (await resultsOf(Spec.provide(Spec.test("test", body), Mock.layer(expectation))))[0].errors[0]
  const wrong = await errorOf(finding({ id: 2 }))
  expect(wrong).toMatchObject({ actual: { id: 2 }, expected: { id: 1 } })
  expect([lineOf(wrong), lineOf(await errorOf(Effect.void))]).toEqual([lineOf(here), lineOf(here)])
})

it("keeps the test's own failure beside a missing call", async () => {
  expect(await outcome(find(1), Effect.fail(new Error("own")))).toMatch(/(?=.*own)(?=.*still expected)/s)
})

it("starts afresh for each build", async () => {
  expect(await outcomeOf(finding(1), Spec.provide(Mock.layer(find(1))), TestAspect.nonFlaky(3))).toBe("passed")
})

it("counts the assertions of an optional call as used", async () => {
  const body = () => Effect.provide(Effect.void, Mock.layer(Mock.atMost(find(Assertion.isAtLeast(1)), 1)))
  expect(await outcomeOf(Effect.suspend(body))).toBe("passed")
})

it("counts concurrent calls whose assertions suspend", async () => {
  const slow = Assertion.makeEffect("be slow", () => Effect.as(Effect.yieldNow, true))
  const body = Effect.all([finding(1), finding(2)], { concurrency: 2 })
  expect(await outcome(Mock.exactly(find(slow), 2), body)).toBe("passed")
  expect(await outcome(find(slow), body)).toMatch("Expected no more calls.")
})

it("rejects a count that is none", () => {
  expect(() => Mock.exactly(find(1), -1)).toThrow("A number of calls must be a whole number from 0, but it was -1.")
})

it("a spy checks the members that it names, and passes calls on", async () => {
  class Real {
    #title = "Dune"
    find = () => Effect.succeed(this.#title)
    title() {
      return this.#title
    }
  }
  const spy = Mock.spy(Mock.inOrder(Mock.effect(Books, "find", { args: [1] }), find(2)))
  const provide = Spec.provide(Layer.provide(spy, Layer.succeed(Books, new Real())))
  const body = function* () {
    yield* assert([(yield* Books).title(), yield* finding(1, 2)], Assertion.equalTo(["Dune", ["Dune", "Emma"]]))
  }
  expect(await outcomeOf(body, provide)).toBe("passed")
  expect(await outcomeOf(finding(1), provide)).toMatch("The mock still expected:\n  Books.find(2)")
})

it("mocks the clock, the console and the random source", async () => {
  const expectation = Mock.inOrder(
    Mock.effect(Clock.Clock, "sleep", { args: [Duration.seconds(1)], value: undefined }),
    Mock.plain(Random.Random, "nextDoubleUnsafe", { args: [], value: 0.5 }),
    Mock.plain(Console.Console, "log", { args: [0.5] })
  )
  const body = Effect.flatMap(Effect.delay(Random.next, "1 second"), Console.log)
  expect(await outcome(expectation, body)).toBe("passed")
  expect(await outcomeOf(body, Spec.provide(Mock.spy(expectation)))).toBe("passed")
  expect(await outcome(expectation, Console.log(0.5))).toMatch(/^Unexpected call: .*Console.log\(0.5\)/)
})
