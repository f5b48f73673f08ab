import type { Arbitrary, Effect, Pipeable, Schema, Scope } from "effect"

type AnyEffect = Effect.Effect<unknown, unknown, unknown>

/** Where random values come from. */
export type Source<A = unknown> = Arbitrary.Arbitrary<A> | (Schema.Constraint & { readonly Type: A })

declare const Variance: unique symbol

/** A generator of `A` that runs Effects, which may fail with `E` and need the services `R`. */
export interface Effectful<out A, out E = never, out R = never> extends Pipeable.Pipeable {
  readonly [Variance]: { readonly value: A; readonly error: E; readonly services: R }
}

export type AnySource<A = unknown> = Source<A> | Effectful<A, unknown, unknown>

export type ErrorOf<S> = S extends Effectful<unknown, infer E, unknown> ? E : never

export type NeedsOf<S> = S extends Effectful<unknown, unknown, infer R> ? R : never

/** A generator of `A` with the errors and services of the sources `S`. */
export type Derived<A, S> = Effectful<A, ErrorOf<S>, NeedsOf<S>>

/** Finitely many values: a collection, or a Schema that `Gen.enumerate` takes. */
export type Domain = Iterable<unknown> | Schema.Constraint

export type ValueOf<S> = S extends Schema.Constraint
  ? S["Type"]
  : S extends Arbitrary.Arbitrary<infer A>
    ? A
    : S extends Effectful<infer A, unknown, unknown>
      ? A
      : S extends Iterable<infer A>
        ? A
        : never

export type ValuesOf<Sources extends ReadonlyArray<unknown>> = { -readonly [K in keyof Sources]: ValueOf<Sources[K]> }

/** What the body of a property gives. It holds unless that is `false`, a failure or a defect. */
export type Verdict = boolean | void | AnyEffect | Generator<AnyEffect, unknown, never>

/** What a body needs, apart from the scope that each sample is given. */
export type ServicesOf<V> = Exclude<
  V extends AnyEffect
    ? Effect.Services<V>
    : V extends Generator<infer Yielded extends AnyEffect, unknown, never>
      ? Effect.Services<Yielded>
      : never,
  Scope.Scope
>
