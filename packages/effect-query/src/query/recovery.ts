/** Each of these means what its namesake in `Effect` means, and needs no fiber. */
import * as Cause from "effect/Cause"
import type * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Function from "effect/Function"
import * as Option from "effect/Option"
import * as Predicate from "effect/Predicate"
import * as Result from "effect/Result"
import type * as Types from "effect/Types"
import { dieUnless, electDefects, isOnlyMissing } from "../internal/evaluation/causes.ts"
import { type AnyCause, type AnyEffect, type AnyExit, Fold, OnExit } from "../internal/evaluation/node.ts"
import { type From, typed } from "./core.ts"

/** Hands the first typed error of a Cause to `handle`, which may decline it. Beside a defect none is recoverable. */
const onError =
  (handle: (error: unknown) => AnyEffect | undefined) =>
  (given: AnyCause): AnyEffect => {
    const cause = electDefects(given)
    const reason = cause.reasons.find(Cause.isFailReason)
    return (reason && handle(reason.error)) ?? Exit.failCause(cause)
  }

const catching = (self: AnyEffect, handle: (error: unknown) => AnyEffect | undefined): AnyEffect =>
  new Fold(self, onError(handle), Exit.succeed, false)

/** For handlers that only compute, after which a pipeline can go on. */
const folding = (
  self: AnyEffect,
  onFailure: (error: unknown) => AnyExit,
  onSuccess: (value: unknown) => AnyExit = Exit.succeed
): AnyEffect => new Fold(self, onError(onFailure), onSuccess, true)

/** Recovers from any typed error. */
const catch_: {
  <E, B, E2, R2>(
    f: (error: E) => Effect.Effect<B, E2, R2>
  ): <A, R>(self: Effect.Effect<A, E, R>) => From<A | B, E2, R | R2>
  <A, E, R, B, E2, R2>(self: Effect.Effect<A, E, R>, f: (error: E) => Effect.Effect<B, E2, R2>): From<A | B, E2, R | R2>
} = Function.dual(2, catching)

export { catch_ as catch }

/** Recovers from the errors with one tag, or with any of several. */
export const catchTag: {
  <E, const Tag extends Types.Tags<E>, B, E2, R2>(
    tag: Tag | ReadonlyArray<Tag>,
    f: (error: Types.ExtractTag<NoInfer<E>, Tag>) => Effect.Effect<B, E2, R2>
  ): <A, R>(self: Effect.Effect<A, E, R>) => From<A | B, Types.ExcludeTag<E, Tag> | E2, R | R2>
  <A, E, R, const Tag extends Types.Tags<E>, B, E2, R2>(
    self: Effect.Effect<A, E, R>,
    tag: Tag | ReadonlyArray<Tag>,
    f: (error: Types.ExtractTag<E, Tag>) => Effect.Effect<B, E2, R2>
  ): From<A | B, Types.ExcludeTag<E, Tag> | E2, R | R2>
} = Function.dual(3, (self: AnyEffect, tags: string | ReadonlyArray<string>, f: (error: unknown) => AnyEffect) =>
  catching(self, (error) => ([tags].flat().some((tag) => Predicate.isTagged(error, tag)) ? f(error) : undefined))
)

/** Recovers from any failure, defects included. */
export const catchCause: {
  <E, B, E2, R2>(
    f: (cause: Cause.Cause<E>) => Effect.Effect<B, E2, R2>
  ): <A, R>(self: Effect.Effect<A, E, R>) => From<A | B, E2, R | R2>
  <A, E, R, B, E2, R2>(
    self: Effect.Effect<A, E, R>,
    f: (cause: Cause.Cause<E>) => Effect.Effect<B, E2, R2>
  ): From<A | B, E2, R | R2>
} = Function.dual(2, (self: AnyEffect, f: (cause: AnyCause) => AnyEffect) => new Fold(self, f, Exit.succeed, false))

/** What `match` does with each outcome. */
export interface Cases<A, E, B, C> {
  readonly onFailure: (error: E) => B
  readonly onSuccess: (value: A) => C
}

/** Turns both a typed error and a result into a value. */
export const match: {
  <A, E, B, C>(cases: Cases<A, E, B, C>): <R>(self: Effect.Effect<A, E, R>) => From<B | C, never, R>
  <A, E, R, B, C>(self: Effect.Effect<A, E, R>, cases: Cases<A, E, B, C>): From<B | C, never, R>
} = Function.dual(2, (self: AnyEffect, cases: Cases<unknown, unknown, unknown, unknown>) =>
  folding(
    self,
    (error) => Exit.succeed(cases.onFailure(error)),
    (value) => Exit.succeed(cases.onSuccess(value))
  )
)

/** Transforms every typed error. */
export const mapError: {
  <E, E2>(f: (error: E) => E2): <A, R>(self: Effect.Effect<A, E, R>) => From<A, E2, R>
  <A, E, R, E2>(self: Effect.Effect<A, E, R>, f: (error: E) => E2): From<A, E2, R>
} = Function.dual(
  2,
  (self: AnyEffect, f: (error: unknown) => unknown) =>
    new Fold(self, (cause) => Exit.failCause(Cause.map(cause, f)), Exit.succeed, true)
)

/** Gives the result or the typed error as a `Result`. */
export const result = <A, E, R>(self: Effect.Effect<A, E, R>): From<Result.Result<A, E>, never, R> =>
  match(self, { onFailure: Result.fail, onSuccess: Result.succeed })

/** Keeps the errors that pass the test, and turns the others into defects. */
export const refineOrDie: {
  <E, E2 extends E>(
    refinement: Predicate.Refinement<NoInfer<E>, E2>
  ): <A, R>(self: Effect.Effect<A, E, R>) => From<A, E2, R>
  <A, E, R, E2 extends E>(self: Effect.Effect<A, E, R>, refinement: Predicate.Refinement<E, E2>): From<A, E2, R>
} = Function.dual(
  2,
  (self: AnyEffect, keep: (error: unknown) => boolean) =>
    new Fold(self, (cause) => Exit.failCause(dieUnless(cause, keep)), Exit.succeed, true)
)

/** Turns every typed error into a defect. */
export const orDie = <A, E, R>(self: Effect.Effect<A, E, R>): From<A, never, R> => refineOrDie(self, Predicate.isNever)

/** Undoes `Effect.sandbox`: the Cause in the error channel becomes the failure again. */
export const unsandbox = <A, E, R>(self: Effect.Effect<A, Cause.Cause<E>, R>): From<A, E, R> =>
  typed(folding(self, (cause) => Exit.failCause(cause as AnyCause)))

/** Gives `None` if a key that the query asked for had no result. Every other failure stays. */
export const optional = <A, E, R>(self: Effect.Effect<A, E, R>): From<Option.Option<A>, E, R> =>
  typed(
    new Fold(
      self,
      (cause) => (isOnlyMissing(cause) ? Exit.succeed(Option.none()) : Exit.failCause(cause)),
      (value) => Exit.succeed(Option.some(value)),
      true
    )
  )

/** Unwraps an Option, as `find` gives, and fails if it is `None`. */
export const someOrFail: {
  <E2>(onNone: () => E2): <A, E, R>(self: Effect.Effect<Option.Option<A>, E, R>) => From<A, E | E2, R>
  <A, E, R, E2>(self: Effect.Effect<Option.Option<A>, E, R>, onNone: () => E2): From<A, E | E2, R>
} = Function.dual(
  2,
  (self: AnyEffect, onNone: () => unknown) =>
    new Fold(
      self,
      Exit.failCause,
      (option: Option.Option<unknown>) => (Option.isSome(option) ? Exit.succeed(option.value) : Exit.fail(onNone())),
      true
    )
)

/** Runs the finalizer, uninterruptibly, however the query ends. The finalizer may be a query too. */
export const ensuring: {
  <R2>(finalizer: Effect.Effect<unknown, never, R2>): <A, E, R>(self: Effect.Effect<A, E, R>) => From<A, E, R | R2>
  <A, E, R, R2>(self: Effect.Effect<A, E, R>, finalizer: Effect.Effect<unknown, never, R2>): From<A, E, R | R2>
} = Function.dual(2, (self: AnyEffect, finalizer: AnyEffect) => new OnExit(self, () => finalizer))
