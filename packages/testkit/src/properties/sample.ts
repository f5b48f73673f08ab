/** One run of a property's body, and the report of one that failed. */
import { Effect, Formatter, Predicate } from "effect"
import { isAssertion } from "../assertions/core.ts"
import { withLedger } from "../internal/ledger.ts"
import { call, checkResult } from "../internal/result.ts"
import { errorAt, errorsOf, show, type Site } from "../internal/site.ts"
import type { Erased } from "../internal/tree.ts"

export type Values = ReadonlyArray<unknown>

/** Why a sample failed. Never empty. */
export type Faults = ReadonlyArray<Error>

const isGenerator = (value: unknown): value is Generator<Erased, unknown, never> =>
  Object.prototype.toString.call(value) === "[object Generator]"

const refuse = (site: Site, message: string): Effect.Effect<never> =>
  Effect.die(errorAt(site, "AssertionError", message))

/** What a Promise comes to is too late to count, and the test fails already, so its rejection is not reported again. */
const abandon = (promise: PromiseLike<unknown>): string => {
  promise.then(undefined, () => {})
  return "a Promise"
}

const judge = (result: unknown, site: Site): Effect.Effect<void> => {
  if (result === false) return refuse(site, "It gave false.")
  if (Predicate.isPromiseLike(result)) return refuse(site, `It gave ${abandon(result)} that was never waited for.`)
  return isGenerator(result) ? refuse(site, "It gave a generator that was never run.") : checkResult(result, site)
}

const toEffect = (verdict: unknown, site: Site): Erased => {
  if (Effect.isEffect(verdict)) return verdict
  if (isGenerator(verdict)) return call(() => verdict)
  if (verdict === undefined || typeof verdict === "boolean" || isAssertion(verdict)) return Effect.succeed(verdict)
  const found = Predicate.isPromiseLike(verdict) ? abandon(verdict) : show(verdict)
  return refuse(site, `The body must give a boolean, an Effect or a generator, but it gave ${found}.`)
}

/** Defects become typed failures, which are all that `Arbitrary` shrinks. See Note [The ledger]. */
export const runSample = (body: () => unknown, site: Site): Effect.Effect<true, Faults, unknown> =>
  Effect.suspend(() => toEffect(body(), site)).pipe(
    Effect.flatMap((result) => judge(result, site)),
    Effect.scoped,
    withLedger,
    Effect.matchCauseEffect({
      onSuccess: () => Effect.succeed(true as const),
      onFailure: (cause) => Effect.fail(errorsOf(cause, site))
    })
  )

/** In full, since this is what the user has to reproduce. */
export const showInput = (values: Values): string => values.map((value) => Formatter.format(value)).join(", ")

const isAssertionError = (error: Error): boolean => error.name === "AssertionError"

/** A failed assertion lends its line and its difference. Any other error becomes the cause. */
export const report = (site: Site, heading: string, faults: Faults, details: ReadonlyArray<string>): Error => {
  const reasons = faults.map((fault) => (isAssertionError(fault) ? fault.message : `${fault.name}: ${fault.message}`))
  const [first] = faults
  const difference = "actual" in first && "expected" in first ? { actual: first.actual, expected: first.expected } : {}
  return errorAt(
    isAssertionError(first) ? first : site,
    "AssertionError",
    [heading, ...reasons, ...details].join("\n"),
    { ...difference, cause: faults.find((fault) => !isAssertionError(fault)) }
  )
}
