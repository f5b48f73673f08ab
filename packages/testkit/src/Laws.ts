/** Named properties as values, which combine and are checked with any generator of their type. */
import { Cause, Effect, type Scope } from "effect"
import { mustRun } from "./assertions/assert.ts"
import { currentLedger, failTest } from "./internal/ledger.ts"
import { errorAt, siteOf } from "./internal/site.ts"
import { law, type Laws, lawsOf, several, toLaws } from "./properties/law.ts"
import { searchRandomly } from "./properties/search.ts"
import { toArbitrary } from "./properties/source.ts"
import type { Effectful, ServicesOf, Source, Verdict } from "./properties/types.ts"

export * from "./properties/standardLaws.ts"
export type { Laws }

/** A law of your own. The body is that of a property, and gets a value for each parameter that it declares. */
export const make = <A, V extends Verdict = boolean>(
  name: string,
  holds: (...values: Array<A>) => V
): Laws<A, ServicesOf<V>> => {
  if (holds.length === 0) throw new TypeError(`The law "${name}" must declare a parameter for each value it takes.`)
  return toLaws([law<A>(name, several(holds.length), (values) => holds(...values))])
}

type ServicesOfLaws<L> = L extends Laws<never, infer R> ? R : never

/** All of these laws. */
export const all = <const Sets extends ReadonlyArray<Laws<never, unknown>>>(
  ...sets: Sets
): Laws<Sets[number] extends Laws<infer A, unknown> ? A : never, ServicesOfLaws<Sets[number]>> =>
  toLaws(sets.flatMap(lawsOf))

/** Checks each law as a property, and fails the test with every one that is broken. */
export const check = <A, R, E = never, R2 = never>(
  laws: Laws<A, R>,
  values: Source<NoInfer<A>> | Effectful<NoInfer<A>, E, R2>
): Effect.Effect<void, NoInfer<E>, R | Exclude<R2, Scope.Scope>> => {
  const site = siteOf(check)
  const arbitrary = toArbitrary<A>(values)
  const searches = Effect.forEach(lawsOf(laws), ({ name, inputs, holds }) =>
    searchRandomly(inputs(arbitrary), { subject: `The law "${name}"`, site, body: (sample) => holds(sample, site) })
  )
  const verdict = Effect.flatMap(searches, (results) => {
    if (results.length === 0) return failTest(errorAt(site, "AssertionError", "There are no laws to check."))
    const errors = results.filter((error) => error !== undefined)
    for (const error of errors) currentLedger()?.failures.add(error)
    return errors.length === 0
      ? Effect.void
      : Effect.failCause(Cause.fromReasons<never>(errors.map(Cause.makeDieReason)))
  })
  // The signature stands for the errors and services of the erased laws and generator.
  return mustRun(site, verdict as Effect.Effect<void, E, R>)
}
