import { assert, assertIs, Assertion, assertTrue } from "@sycorax/testkit"
import { type Effect, Option, Predicate } from "effect"
import { expectTypeOf } from "vitest"

declare const id: string | number
declare const title: Option.Option<string>

expectTypeOf(assertIs(id, Predicate.isString)).toEqualTypeOf<Effect.Effect<string>>()
expectTypeOf(assertIs(title, Option.isSome)).toEqualTypeOf<Effect.Effect<Option.Some<string>>>()
assert(id, Assertion.refine("be text", Predicate.isString, Assertion.startsWith("a")))
assert(id, Assertion.isInstanceOf(Error, Assertion.hasFields({ message: "a" })))
assertTrue({ pages: 1 }, (book) => book.pages > 0)
assertTrue(id === 1, () => id !== 2)
// @ts-expect-error Text is not close to a number.
Assertion.refine("be text", Predicate.isString, Assertion.isCloseTo(1, 1))
// @ts-expect-error A condition is a boolean.
assertTrue(id)
// @ts-expect-error Nor is it a Promise of one.
assertTrue(async () => true)
// @ts-expect-error There must be one.
assertTrue()
