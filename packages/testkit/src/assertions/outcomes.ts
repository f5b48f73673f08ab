/** Assertions on Option, Result and Exit. */
import { Cause, Effect, Exit, Option, Result } from "effect"
import { anything, type Assertion, assertion, checkAt, make, mismatch } from "./core.ts"

/** One case of a type, with an assertion on what that case holds. */
const variant = <Whole, A, R>(
  words: string,
  path: string,
  extract: (actual: Whole) => Option.Option<A>,
  inner: Assertion<A, R> | undefined
): Assertion<Whole, R> => {
  const description = inner === undefined ? words : `${words} and have its ${path} ${inner.description}`
  return assertion(
    description,
    (actual) =>
      Option.match(extract(actual), {
        onNone: () => Effect.succeed(mismatch(actual, description)),
        onSome: (value) => checkAt<A, R>(`.${path}`, value, inner ?? anything)
      }),
    inner && [inner]
  )
}

/** `Option.some`. */
export const isSome = <A = unknown, R = never>(inner?: Assertion<A, R>): Assertion<Option.Option<A>, R> =>
  variant("be Some", "value", (actual: Option.Option<A>) => (Option.isOption(actual) ? actual : Option.none()), inner)

/** `Option.none`. */
export const isNone: Assertion<Option.Option<unknown>> = make(
  "be None",
  (actual) => Option.isOption(actual) && Option.isNone(actual)
)

/** A successful `Result`. */
export const isSuccess = <A = unknown, R = never>(inner?: Assertion<A, R>): Assertion<Result.Result<A, unknown>, R> =>
  variant(
    "be a Success",
    "success",
    (actual: Result.Result<A, unknown>) => (Result.isResult(actual) ? Result.getSuccess(actual) : Option.none()),
    inner
  )

/** A failed `Result`. */
export const isFailure = <E = unknown, R = never>(inner?: Assertion<E, R>): Assertion<Result.Result<unknown, E>, R> =>
  variant(
    "be a Failure",
    "failure",
    (actual: Result.Result<unknown, E>) => (Result.isResult(actual) ? Result.getFailure(actual) : Option.none()),
    inner
  )

/** A successful `Exit`. */
export const succeeds = <A = unknown, R = never>(inner?: Assertion<A, R>): Assertion<Exit.Exit<A, unknown>, R> =>
  variant(
    "succeed",
    "value",
    (actual: Exit.Exit<A, unknown>) => (Exit.isExit(actual) ? Exit.getSuccess(actual) : Option.none()),
    inner
  )

const reasonsOf = <E>(exit: Exit.Exit<unknown, E>): ReadonlyArray<Cause.Reason<E>> =>
  Exit.isExit(exit) && Exit.isFailure(exit) ? exit.cause.reasons : []

/** An `Exit` with a typed error. */
export const fails = <E = unknown, R = never>(inner?: Assertion<E, R>): Assertion<Exit.Exit<unknown, E>, R> =>
  variant(
    "fail",
    "error",
    (actual: Exit.Exit<unknown, E>) =>
      Option.map(Option.fromUndefinedOr(reasonsOf(actual).find(Cause.isFailReason)), ({ error }) => error),
    inner
  )

/** An `Exit` with a defect. */
export const dies = <R = never>(inner?: Assertion<unknown, R>): Assertion<Exit.Exit<unknown, unknown>, R> =>
  variant(
    "die",
    "defect",
    (actual: Exit.Exit<unknown, unknown>) =>
      Option.map(Option.fromUndefinedOr(reasonsOf(actual).find(Cause.isDieReason)), ({ defect }) => defect),
    inner
  )

/** An `Exit` that was interrupted. */
export const isInterrupted: Assertion<Exit.Exit<unknown, unknown>> = make("be interrupted", (actual) =>
  reasonsOf(actual).some(Cause.isInterruptReason)
)
