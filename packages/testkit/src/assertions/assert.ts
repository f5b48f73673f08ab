import { Effect } from "effect"
import { expectUse, failTest, markUsed } from "../internal/ledger.ts"
import { errorAt, type Site, siteOf } from "../internal/site.ts"
import { type Assertion, describe, type Mismatch } from "./core.ts"

/** What is wrong with a value, if anything, without failing the test. */
export const evaluate = <A, R>(actual: A, assertion: Assertion<A, R>): Effect.Effect<Mismatch | undefined, never, R> =>
  assertion.check(actual)

/** An effect that must be run, or else the test that built it fails. See Note [The ledger]. */
export const mustRun = <A, E, R>(site: Site, effect: Effect.Effect<A, E, R>): Effect.Effect<A, E, R> => {
  const self: Effect.Effect<A, E, R> = Effect.suspend(() => {
    markUsed(self)
    return effect
  })
  expectUse(self, () => site)
  return self
}

/** `assertEffect`, for the testkit's own functions, which know the user's line. */
export const assertAt = <A, E, R, R2>(
  site: Site,
  actual: Effect.Effect<A, E, R>,
  assertion: Assertion<A, R2>
): Effect.Effect<void, E, R | R2> => {
  markUsed(assertion)
  return mustRun(
    site,
    Effect.flatMap(Effect.flatMap(actual, assertion.check), (found) =>
      found === undefined ? Effect.void : failTest(errorAt(site, "AssertionError", describe(found), found.difference))
    )
  )
}

/** Fails the test, at the caller's line, unless the assertion holds. Catching that does not save the test. */
export const assert = <A, R>(actual: A, assertion: Assertion<NoInfer<A>, R>): Effect.Effect<void, never, R> =>
  assertAt(siteOf(assert), Effect.succeed(actual), assertion)

/** `assert`, for the result of an Effect. For its failure, pass `Effect.exit` of it. */
export const assertEffect = <A, E, R, R2>(
  actual: Effect.Effect<A, E, R>,
  assertion: Assertion<A, R2>
): Effect.Effect<void, E, R | R2> => assertAt(siteOf(assertEffect), actual, assertion)
