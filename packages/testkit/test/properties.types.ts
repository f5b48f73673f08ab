import { assert, Assertion, Gen, Laws, Property } from "@sycorax/testkit"
import { Arbitrary, Context, Effect, Order, Schema } from "effect"
import { expectTypeOf } from "vitest"

class Db extends Context.Service<Db, number>()("Db") {}

const property = Property.check(Schema.Int, Arbitrary.schema(Schema.String), function* (n, text) {
  expectTypeOf([n, text] as const).toEqualTypeOf<readonly [number, string]>()
  yield* Effect.addFinalizer(() => Effect.void)
  yield* assert(yield* Db, Assertion.isAtLeast(n))
})
expectTypeOf(property).toEqualTypeOf<Effect.Effect<void, never, Db>>()
expectTypeOf(Property.check(Schema.Int, (n) => n > 0)).toEqualTypeOf<Effect.Effect<void>>()
expectTypeOf(Property.check(Schema.Int, Schema.Int, (n) => Effect.as(Db, n > 0))).toEqualTypeOf(property)
void Property.checkAll(["a", "b"], Schema.Boolean, (letter, flag) => {
  expectTypeOf([letter, flag] as const).toEqualTypeOf<readonly ["a" | "b", boolean]>()
})
// @ts-expect-error A Promise would not be waited for.
void Property.check(Schema.Int, async () => true)
// @ts-expect-error An assertion has to be checked.
void Property.check(Schema.Int, () => Assertion.anything)
// @ts-expect-error There is no second value.
void Property.check(Schema.Int, (a: number, b: number) => a < b)

expectTypeOf(Gen.weighted([1, Schema.Int], [2, Gen.elements(["a"])])).toEqualTypeOf<Arbitrary.Arbitrary<number | "a">>()

const laws = Laws.all(
  Laws.order(Order.Number),
  Laws.hash(),
  Laws.make("stored", (n: number) => Effect.as(Db, n > 0))
)
expectTypeOf(Laws.check(laws, Schema.Int)).toEqualTypeOf(property)
// @ts-expect-error These are laws of numbers.
void Laws.check(laws, Schema.String)
