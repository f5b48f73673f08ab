/** Generators that run Effects, and `Arbitrary`'s combinators for them. See Note [Effectful generators]. */
import { Arbitrary, Effect, Function, Record, Schema } from "effect"
import { reshrink } from "./arbitraryInternals.ts"
import { running, toArbitrary, toEffectful } from "./source.ts"
import type { AnySource, Derived, Effectful, ErrorOf, NeedsOf, Source, ValueOf } from "./types.ts"

/** Runs the effect for each value, with a `Random` that follows the property's seed. The values do not shrink. */
export const fromEffect = <A, E, R>(effect: Effect.Effect<A, E, R>): Effectful<A, E, R> => {
  if (!Effect.isEffect(effect)) throw new TypeError("Gen.fromEffect takes an Effect.")
  return toEffectful(running(effect))
}

/** Passes each value through an Effect. It shrinks as its source does, and runs the Effect for each smaller value. */
export const mapEffect: {
  <S extends AnySource, B, E, R>(
    f: (value: ValueOf<S>) => Effect.Effect<B, E, R>
  ): (self: S) => Effectful<B, E | ErrorOf<S>, R | NeedsOf<S>>
  <S extends AnySource, B, E, R>(
    self: S,
    f: (value: ValueOf<S>) => Effect.Effect<B, E, R>
  ): Effectful<B, E | ErrorOf<S>, R | NeedsOf<S>>
} = Function.dual(2, (self: AnySource, f: (value: unknown) => Effect.Effect<unknown, unknown, unknown>) =>
  Arbitrary.flatMap(toArbitrary(self), (value) => running(Effect.suspend(() => f(value))))
)

/** `Arbitrary.map`, for any source. */
export const map: {
  <S extends AnySource, B>(f: (value: ValueOf<S>) => B): (self: S) => Derived<B, S>
  <S extends AnySource, B>(self: S, f: (value: ValueOf<S>) => B): Derived<B, S>
} = Function.dual(2, (self: AnySource, f: (value: unknown) => unknown) => Arbitrary.map(toArbitrary(self), f))

/** `Arbitrary.filter`, for any source. */
export const filter: {
  <S extends AnySource, B extends ValueOf<S>>(keep: (value: ValueOf<S>) => value is B): (self: S) => Derived<B, S>
  <S extends AnySource>(keep: (value: ValueOf<S>) => boolean): (self: S) => Derived<ValueOf<S>, S>
  <S extends AnySource, B extends ValueOf<S>>(self: S, keep: (value: ValueOf<S>) => value is B): Derived<B, S>
  <S extends AnySource>(self: S, keep: (value: ValueOf<S>) => boolean): Derived<ValueOf<S>, S>
} = Function.dual(2, (self: AnySource, keep: (value: unknown) => boolean) => Arbitrary.filter(toArbitrary(self), keep))

/** `Arbitrary.flatMap`, for any sources. */
export const flatMap: {
  <S extends AnySource, T extends AnySource>(f: (value: ValueOf<S>) => T): (self: S) => Derived<ValueOf<T>, S | T>
  <S extends AnySource, T extends AnySource>(self: S, f: (value: ValueOf<S>) => T): Derived<ValueOf<T>, S | T>
} = Function.dual(2, (self: AnySource, f: (value: unknown) => AnySource) =>
  Arbitrary.flatMap(toArbitrary(self), (value) => toArbitrary(f(value)))
)

/** `Arbitrary.array`, for any source. */
export const array = <S extends AnySource>(item: S, options?: Arbitrary.ArrayOptions): Derived<Array<ValueOf<S>>, S> =>
  toEffectful(Arbitrary.array(toArbitrary(item), options))

type Sources = ReadonlyArray<AnySource> | { readonly [key: string]: AnySource }

/** `Arbitrary.all`, for a tuple or a record of any sources. */
export const all = <const S extends Sources>(
  sources: S
): Derived<{ -readonly [K in keyof S]: ValueOf<S[K]> }, S extends ReadonlyArray<infer Item> ? Item : S[keyof S]> =>
  toEffectful(
    Array.isArray(sources)
      ? Arbitrary.all(sources.map(toArbitrary))
      : Arbitrary.all(Record.map(sources as Record<string, AnySource>, toArbitrary))
  )

type Shrinker<A> = (value: A) => Iterable<NoInfer<A>>
type Reshrunk<S> = [S] extends [Source] ? Arbitrary.Arbitrary<ValueOf<S>> : Derived<ValueOf<S>, S>

/**
 * Replaces how a source shrinks. `shrink` gives the candidates that are a step smaller than a value, the boldest first,
 * and is asked again about the first that still fails. A candidate that a Schema refuses never reaches the property.
 */
export const shrinkWith: {
  <S extends AnySource>(shrink: Shrinker<ValueOf<S>>): (self: S) => Reshrunk<S>
  <S extends AnySource>(self: S, shrink: Shrinker<ValueOf<S>>): Reshrunk<S>
} = Function.dual(2, (self: AnySource, shrink: Shrinker<unknown>) => {
  const arbitrary = reshrink(toArbitrary(self), shrink)
  return Schema.isSchema(self) ? Arbitrary.filter(arbitrary, Schema.is(self)) : arbitrary
})
