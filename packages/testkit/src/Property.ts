/** Claims about many inputs. A property is an Effect that fails its test, even if something catches it. */
import { Arbitrary, Effect, Function, type Scope } from "effect"
import { mustRun } from "./assertions/assert.ts"
import { failTest } from "./internal/ledger.ts"
import { siteOf } from "./internal/site.ts"
import { valuesOf } from "./properties/enumerate.ts"
import type { Values } from "./properties/sample.ts"
import { type Claim, Concurrency, searchExhaustively, searchRandomly } from "./properties/search.ts"
import { toArbitrary } from "./properties/source.ts"
import type { AnySource, Domain, ErrorOf, NeedsOf, ServicesOf, Source, ValuesOf, Verdict } from "./properties/types.ts"

/** One or more inputs, and then a body that takes a value of each. */
type Check<Input> = <const Inputs extends readonly [Input, ...Array<Input>], V extends Verdict>(
  ...args: [...inputs: Inputs, body: (...values: ValuesOf<Inputs>) => V]
) => Effect.Effect<void, never, ServicesOf<V>>

/** The same, with the errors and services of effectful generators. The property gives them a scope. */
type CheckEffectful = <const Inputs extends readonly [AnySource, ...Array<AnySource>], V extends Verdict>(
  ...args: [...inputs: Inputs, body: (...values: ValuesOf<Inputs>) => V]
) => Effect.Effect<void, ErrorOf<Inputs[number]>, ServicesOf<V> | Exclude<NeedsOf<Inputs[number]>, Scope.Scope>>

const checker = <Input, Signature>(
  search: (inputs: ReadonlyArray<Input>, claim: Claim) => Effect.Effect<Error | undefined, unknown, unknown>
): Signature => {
  const self = (...args: Values): Effect.Effect<void, unknown, unknown> => {
    const site = siteOf(self)
    const body = args.at(-1)
    if (args.length < 2 || typeof body !== "function")
      throw new TypeError("A property takes one or more inputs, and then a function of their values.")
    const claim: Claim = { subject: "The property", site, body: (values) => body(...values) }
    const found = search(args.slice(0, -1) as ReadonlyArray<Input>, claim)
    return mustRun(
      site,
      Effect.flatMap(found, (error) => (error === undefined ? Effect.void : failTest(error)))
    )
  }
  // The signature has matched the body to the inputs, and knows what it needs.
  return self as Signature
}

/** Checks the body with random values of generators or Schemas, and shrinks the first input for which it fails. */
export const check: Check<Source> & CheckEffectful = checker((sources: ReadonlyArray<AnySource>, claim) =>
  searchRandomly(Arbitrary.all(sources.map(toArbitrary)), claim)
)

/** Checks the body with every combination of the values of collections or finite Schemas. */
export const checkAll: Check<Domain> = checker((domains: ReadonlyArray<Domain>, claim) =>
  searchExhaustively(domains.map(valuesOf), claim)
)

/** Lets the properties and laws in an Effect run this many samples at once. */
export const parallel: {
  (limit: number): <A, E, R>(self: Effect.Effect<A, E, R>) => Effect.Effect<A, E, R>
  <A, E, R>(self: Effect.Effect<A, E, R>, limit: number): Effect.Effect<A, E, R>
} = Function.dual(2, <A, E, R>(self: Effect.Effect<A, E, R>, limit: number) => {
  if (!(limit >= 1 && Math.floor(limit) === limit))
    throw new RangeError(`"limit" must be a whole number from 1 up, but it is ${limit}.`)
  return Effect.provideService(self, Concurrency, Math.min(limit, 2 ** 30))
})
