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

const stored = Gen.mapEffect(Schema.Int, (n) => (n > 0 ? Effect.as(Db, `${n}`) : Effect.fail("full" as const)))
type Stored<A> = Gen.Effectful<A, "full", Db>
expectTypeOf(stored).toEqualTypeOf<Stored<string>>()
expectTypeOf(stored.pipe(Gen.map((text) => text.length))).toEqualTypeOf<Stored<number>>()
expectTypeOf(stored.pipe(Gen.filter((text) => text === "1"))).toEqualTypeOf<Stored<"1">>()
expectTypeOf(stored.pipe(Gen.shrinkWith((text) => [text.slice(1)]))).toEqualTypeOf<Stored<string>>()
expectTypeOf(Gen.flatMap(Schema.Int, () => Gen.array(stored))).toEqualTypeOf<Stored<Array<string>>>()
expectTypeOf(Gen.all({ a: stored, b: Schema.Int })).toEqualTypeOf<Stored<{ a: string; b: number }>>()
expectTypeOf(Gen.all([stored, Schema.Int])).toEqualTypeOf<Stored<[string, number]>>()
expectTypeOf(Gen.weighted([1, stored], [1, Schema.Int])).toEqualTypeOf<Stored<string | number>>()
expectTypeOf(Gen.sized(() => stored)).toEqualTypeOf<Stored<string>>()
expectTypeOf(Gen.shrinkWith(Schema.Int, (n) => [n - 1])).toEqualTypeOf<Arbitrary.Arbitrary<number>>()
const effectful = Property.check(stored, Gen.fromEffect(Effect.scope), Schema.Int, (text, _, n) => text.length > n)
expectTypeOf(effectful).toEqualTypeOf<Effect.Effect<void, "full", Db>>()
expectTypeOf(Laws.check(Laws.order(Order.String), stored)).toEqualTypeOf(effectful)
// @ts-expect-error Its services would be forgotten.
void Arbitrary.array(stored)
// @ts-expect-error A candidate has the type of the value.
void Gen.shrinkWith(Schema.Int, () => ["0"])

export const generic = <S extends Schema.Top>(schema: S): Effect.Effect<void> => Property.check(schema, () => true)
