import { assert, assertIs, Assertion as A, assertTrue, Spec } from "@sycorax/testkit"
import { Data, Effect, Option, Predicate, Redacted } from "effect"
import { expect, test } from "vitest"
import { outcomeOf, resultsOf } from "./support.ts"

const emma = { title: "Emma", pages: [2, 4] }

test.each([
  [assertTrue(true, () => true), "passed"],
  [assertTrue(emma, (book) => book.title === "Emma"), "passed"],
  [assertTrue(true, false), "Expected condition 2 of 2 to be true, but it was false."],
  [assertTrue(1), "Expected the condition to be true, but it was 1."],
  [assertTrue(() => Option.isOption(emma)), "Expected `Option.isOption(emma)` to be true, but it was false."],
  [
    assertTrue(emma, (book) => book.pages.length > 5 || book.title.startsWith("D")),
    'Expected `book.pages.length > 5 || book.title.startsWith("D")` to be true, but it was false.\n  book.pages.length = 2\n  book.title = "Emma"'
  ],
  [Effect.flatMap(assertIs(Option.some(1), Option.isSome), ({ value }) => assertTrue(value === 1)), "passed"],
  [assertIs(1, Predicate.isString), "Expected the value to satisfy `isString`, but it was 1."],
  [assert("a", A.refine("be text", Predicate.isString, A.startsWith("a"))), "passed"],
  [assert(1, A.refine("be text", Predicate.isString)), "Expected the value to be text, but it was 1."],
  [
    assert(new Error("a"), A.isInstanceOf(Error, A.hasFields({ message: "b" }))),
    'Expected value.message to equal "b", but it was "a".'
  ]
])("conditions and guards: %#", async (body, outcome) => expect(await outcomeOf(body)).toBe(outcome))

test("a condition that is never run fails the test", async () => {
  expect(await outcomeOf(Effect.sync(() => void assertTrue(true)))).toContain("never checked")
  expect(await outcomeOf(Effect.sync(() => void assertIs("a", Predicate.isString)))).toContain("never checked")
})

test("a report has the fields of an error and of its causes, and the functions that it came through", async () => {
  class Lost extends Data.TaggedError("Lost") {}
  const cause = new Lost({ shelf: 7, reason: new Lost({ row: 2 }), token: Redacted.make("hush") })
  const find = Effect.fn("Shelf.find")(() => Effect.fail(new Lost({ message: "No such book.", isbn: "1", cause })))
  const [{ errors }] = await resultsOf(Spec.test("t", Effect.fn("Shop.lend")(() => find())()))
  expect(errors[0].message).toBe('No such book.\n{"isbn":"1"}')
  expect(errors[0].cause.message).toBe('{"shelf":7,"reason":Lost({"row":2}),"token":<redacted>}')
  expect(errors[0].stack).toMatch(/at Shelf\.find \(.*conditions\.test\.ts[^]*at Shop\.lend \(/)
})
