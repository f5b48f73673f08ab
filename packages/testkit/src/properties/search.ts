/** The two ways to look for a counterexample. Each gives an error if the property cannot be said to hold. */
import { Arbitrary, type Cause, Context, Effect, Exit, Result } from "effect"
import { currentLedger } from "../internal/ledger.ts"
import { PropertySettings } from "../internal/settings.ts"
import { errorAt, errorsOf, show, type Site } from "../internal/site.ts"
import { asVariables, withDefaults } from "./defaults.ts"
import { type Faults, report, runSample, showInput, type Values } from "./sample.ts"
import { unwrapFailure } from "./source.ts"

/** How many samples may run at once. */
export const Concurrency = Context.Reference<number>("@sycorax/testkit/PropertyConcurrency", { defaultValue: () => 1 })

export interface Claim {
  /** Starts a sentence, as "The property" does. */
  readonly subject: string
  readonly site: Site
  readonly body: (values: Values) => unknown
}

/** `Arbitrary`'s own limit of 100 often stops before a few numbers are as small as they can be. */
const defaultShrinks = 1000

interface Counterexample {
  readonly values: Values
  readonly faults: Faults
}

/** It fails only as a generator did, and then notes in the ledger that the property went unchecked. */
export const searchRandomly = Effect.fnUntraced(function* (
  inputs: Arbitrary.Arbitrary<Values>,
  { subject, site, body }: Claim
): Effect.fn.Return<Error | undefined, unknown, unknown> {
  const own = yield* PropertySettings
  const resolved = Result.try(() => withDefaults(own))
  if (Result.isFailure(resolved)) return errorAt(site, "RangeError", (resolved.failure as Error).message)
  const settings = resolved.success
  // Not from `Random`, which gives a test the same numbers on every run, and may have been fed.
  const seed = settings.seed ?? Math.floor(Math.random() * 2 ** 32)
  const replay = `Replay it with TestAspect.seed(${JSON.stringify(seed)}), or run with ${asVariables({ ...settings, seed })}`
  // Kept so that a generator that breaks while it shrinks does not take the counterexample with it.
  let latest: Counterexample | undefined
  const sample = (values: Values): Effect.Effect<true, Faults, unknown> =>
    Effect.tapError(
      runSample(() => body(values), site),
      (faults) => Effect.sync(() => (latest = { values, faults }))
    )
  const broken = (cause: Cause.Cause<unknown>): Effect.Effect<Error, unknown> => {
    const errors = errorsOf(cause, site)
    if (latest !== undefined) {
      const stopped = errors.map(({ name, message }) => `A generator failed, so shrinking stopped. ${name}: ${message}`)
      const heading = `${subject} failed for: ${showInput(latest.values)}`
      return Effect.succeed(report(site, heading, latest.faults, [...stopped, replay]))
    }
    const heading = `${subject} could not be checked, because a generator failed.`
    currentLedger()?.failures.add(report(site, heading, errors, [replay]))
    return Effect.failCause(cause)
  }
  const exit = yield* Arbitrary.checkEffect(inputs, sample, {
    runs: settings.samples,
    size: settings.size,
    maxShrinks: settings.shrinks ?? defaultShrinks,
    concurrency: yield* Concurrency,
    seed
  }).pipe(Effect.exit, Effect.scoped)
  if (Exit.isFailure(exit)) return yield* broken(unwrapFailure(exit.cause))
  const result = exit.value
  if (result._tag === "Passed") return undefined
  if (result._tag !== "Falsified" || result.failure._tag !== "PropertyError") {
    const heading = `${subject} could not be checked, because its generators discard too many values.`
    return errorAt(site, "AssertionError", [heading, Arbitrary.formatCheckFailure(result), replay].join("\n"))
  }
  return report(site, `${subject} failed for: ${showInput(result.shrunkInput)}`, result.failure.error, [
    `Original input (sample ${result.runs}, shrinks: ${result.shrinks}): ${result.initialInput.map(show).join(", ")}`,
    replay
  ])
})

/** Every way to take one value from each domain, the last changing fastest. */
export function* combinations(domains: ReadonlyArray<Values>, chosen: Values = []): Generator<Values> {
  if (chosen.length === domains.length) yield chosen
  else for (const value of domains[chosen.length]) yield* combinations(domains, [...chosen, value])
}

export const searchExhaustively = Effect.fnUntraced(function* (
  domains: ReadonlyArray<Values>,
  { subject, site, body }: Claim
): Effect.fn.Return<Error | undefined, never, unknown> {
  const empty = domains.findIndex((domain) => domain.length === 0)
  if (empty !== -1)
    return errorAt(site, "AssertionError", `${subject} was never checked, because domain ${empty + 1} is empty.`)
  const total = domains.reduce((product, domain) => product * domain.length, 1)
  // Workers draw from one iterator, so the product is never held in memory.
  const pending = combinations(domains)
  const worker = Effect.gen(function* () {
    for (let next = pending.next(); !next.done; next = pending.next()) {
      const values = next.value
      yield* Effect.mapError(
        runSample(() => body(values), site),
        (faults) => report(site, `${subject} failed for: ${showInput(values)}`, faults, [])
      )
    }
  })
  const workers = Array.from({ length: Math.min(yield* Concurrency, total) }, () => worker)
  return yield* Effect.match(Effect.all(workers, { concurrency: "unbounded", discard: true }), {
    onSuccess: () => undefined,
    onFailure: (error) => error
  })
})
