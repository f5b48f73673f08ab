import { assert, assertEffect, Assertion as A, Spec } from "@sycorax/testkit"
import { Effect, Exit, Option, Order, Result, Schema } from "effect"
import { expect, test } from "vitest"
import { outcomeOf, resultsOf } from "./support.ts"

class Point extends Schema.Class<Point>("Point")({ x: Schema.Number }) {}
const one = {}

test.each([
  [
    A.equalTo({ a: [1, { b: 2 }] }),
    { a: [1, { b: 2 }] },
    { a: [1, { b: 3 }] },
    "Expected value.a[1].b to equal 2, but it was 3."
  ],
  [A.equalTo({ a: 1 }), { a: 1 }, { a: 1, b: undefined }, 'the value to equal {"a":1}'],
  [A.equalTo([1]), [1], [1, 2], "to equal [1], but it was [1,2]"],
  [A.equalTo(new Point({ x: 1 })), new Point({ x: 1 }), new Point({ x: 2 }), "to equal"],
  [A.equalTo(new Set([1, 2])), new Set([2, 1]), new Set([1, 3]), "to equal"],
  [A.equalTo(new Date(0)), new Date(0), new Date(1), "to equal"],
  [A.equalTo(new Error("a")), new Error("a"), new Error("b"), "to equal"],
  [A.equalTo(Option.some([1])), Option.some([1]), Option.none(), "to equal"],
  [A.equalTo(/a/), /a/, /b/, "to equal"],
  [A.isSame(one), one, {}, "to be the same as"],
  [A.isTrue, true, 1, "to be true"],
  [A.isFalse, false, 0, "to be false"],
  [A.isInstanceOf(Date), new Date(), 0, "to be an instance of Date"],
  [[Map, Date].map(A.isInstanceOf)[1], new Date(), 0, "to be an instance of Date"],
  [A.isGreaterThan(3), 4, 3, "to be greater than 3, but it was 3"],
  [A.isAtLeast(3), 3, NaN, "to be at least 3"],
  [A.isLessThan("b"), "a", "b", 'to be less than "b"'],
  [A.isAtMost(3), 3, null, "to be at most 3"],
  [A.isAtMost(3, Order.flip(Order.Number)), 4, 2, "to be at most 3"],
  [A.isCloseTo(1, 0.1), 1.05, 1.2, "to be within 0.1 of 1"],
  [A.containsString("b"), "abc", "ac", 'to contain "b"'],
  [A.startsWith("a"), "ab", "ba", 'to start with "a"'],
  [A.endsWith("a"), "ba", "ab", 'to end with "a"'],
  [A.matches(/^\d+$/g), "12", "1a", "to match /^\\d+$/g"],
  [A.isEmpty, [], [0], "to be empty"],
  [A.hasSize(2), new Set([1, 2]), [1], "Expected value.size to equal 2, but it was 1."],
  [A.contains({ a: 1 }), [{ a: 1 }], [{ a: 2 }], 'to contain {"a":1}'],
  [A.hasSameElements([1, 2, 2]), [2, 1, 2], [1, 2, 3], "(missing: [2]; extra: [3])"],
  [A.forAll(A.isLessThan(3)), [1, 2], [1, 5], "Expected value[1] to be less than 3"],
  [A.exists(A.isLessThan(3)), [5, 2], [], "to have some element be less than 3"],
  [A.hasAt(1, A.anything), [0, 0], [0], "to have an element 1"],
  [A.isSorted(Order.Number), [1, 1, 2], [1, 3, 2], "Expected value[2] to not come before 3"],
  [A.hasField("a", A.isTrue), { a: true }, null, "to have its a be true"],
  [A.hasFields({ a: 1, b: A.isEmpty }), { a: 1, b: [], c: 0 }, { a: 1, b: [1] }, "Expected value.b to be empty"],
  [A.on("length", (text) => text.length, A.equalTo(1)), "a", "ab", "Expected value.length to equal 1"],
  [A.isSome(A.equalTo(1)), Option.some(1), Option.some(2), "Expected value.value to equal 1"],
  [A.isSome(), Option.some(1), Option.none(), "to be Some"],
  [A.isNone, Option.none(), Option.some(1), "to be None"],
  [A.isSuccess(), Result.succeed(1), Result.fail(1), "to be a Success"],
  [A.isFailure(A.equalTo("a")), Result.fail("a"), Result.fail("b"), "Expected value.failure to equal"],
  [A.succeeds(), Exit.succeed(1), Exit.fail(1), "to succeed"],
  [A.fails(), Exit.fail(undefined), Exit.die(1), "to fail"],
  [A.dies(A.equalTo(1)), Exit.die(1), Exit.fail(1), "to die and have its defect equal 1"],
  [A.isInterrupted, Exit.interrupt(), Exit.void, "to be interrupted"],
  [A.and(A.isAtLeast(1), A.isAtMost(3)), 2, 4, "Expected the value to be at most 3"],
  [A.equalTo(1).pipe(A.or(A.equalTo(2))), 2, 3, "to (equal 1 or equal 2)"],
  [A.not(A.isEmpty), [1], [], "to not be empty"],
  [A.make("be even", (n) => n % 2 === 0), 2, 1, "to be even"],
  [A.makeEffect("be known", (n) => Effect.succeed(n === 1)), 1, 2, "to be known"]
])("$0.description", async (assertion, good, bad, message) => {
  expect(await outcomeOf(assert(good, assertion))).toBe("passed")
  expect(await outcomeOf(assertEffect(Effect.succeed(bad), assertion))).toContain(message)
})

test("equality sees a change, and ends on a cycle", async () => {
  const [a, b] = [{ n: 1 }, { n: 1 }]
  ;[a.self, b.self] = [a, b]
  expect(await outcomeOf(assert(a, A.equalTo(b)))).toBe("passed")
  a.n = 2
  expect(await outcomeOf(assert(a, A.equalTo(b)))).toContain("value.n to equal 1")
})

test.each([
  ["not yielded", () => Effect.sync(() => void assert(1, A.equalTo(1)))],
  ["mapped to", () => Effect.map(Effect.void, () => assert(1, A.equalTo(1)))],
  ["never applied", () => Effect.sync(() => void A.not(A.equalTo(1)))],
  ["given by a Promise", () => Effect.promise(async () => (await 0, assert(1, A.equalTo(1))))]
])("an assertion that is %s fails the test, at its line", async (_, body) => {
  const [{ errors }] = await resultsOf(Spec.test("t", body()))
  expect(errors.map(({ message }) => message)).toEqual([expect.stringMatching(/never (checked|run)/)])
  expect(errors[0].stack.split("\n")[1]).toContain("assertions.test.ts")
})

test("a failed assertion that is caught still fails the test, but one that is only evaluated does not", async () => {
  expect(await outcomeOf(Effect.asVoid(Effect.exit(assert(1, A.equalTo(2)))))).toContain("to equal 2")
  expect(await outcomeOf(Effect.asVoid(A.evaluate(1, A.equalTo(2))))).toBe("passed")
})
