/** The two ways to look for a counterexample. Each gives an error if the property cannot be said to hold. */
import { Arbitrary, Context, Effect } from "effect"
import { PropertySettings } from "../internal/settings.ts"
import { errorAt, show, type Site } from "../internal/site.ts"
import { report, runSample, showInput, type Values } from "./sample.ts"
import type { Source } from "./types.ts"

/** How many samples may run at once. */
export const Concurrency = Context.Reference<number>("@sycorax/testkit/PropertyConcurrency", { defaultValue: () => 1 })

export interface Claim {
  /** Starts a sentence, as "The property" does. */
  readonly subject: string
  readonly site: Site
  readonly body: (values: Values) => unknown
}

export const toArbitrary = <A>(source: Source<A>): Arbitrary.Arbitrary<A> =>
  // The guard cannot tell that an Arbitrary among these is one of `A`.
  (Arbitrary.isArbitrary(source) ? source : Arbitrary.schema(source)) as Arbitrary.Arbitrary<A>

/** `Arbitrary`'s own limit of 100 often stops before a few numbers are as small as they can be. */
const defaultShrinks = 1000

const invalidSetting = (settings: PropertySettings): string | undefined => {
  for (const name of ["samples", "size", "shrinks"] as const) {
    const value = settings[name]
    const least = name === "samples" ? 1 : 0
    if (value !== undefined && !(Number.isSafeInteger(value) && value >= least))
      return `"${name}" must be a whole number from ${least} up, but it is ${value}.`
  }
  return undefined
}

export const searchRandomly = Effect.fnUntraced(function* (
  inputs: Arbitrary.Arbitrary<Values>,
  { subject, site, body }: Claim
): Effect.fn.Return<Error | undefined, never, unknown> {
  const settings = yield* PropertySettings
  const invalid = invalidSetting(settings)
  if (invalid !== undefined) return errorAt(site, "RangeError", invalid)
  // Not from `Random`, which gives a test the same numbers on every run, and may have been fed.
  const seed = settings.seed ?? Math.floor(Math.random() * 2 ** 32)
  const result = yield* Arbitrary.checkEffect(inputs, (values) => runSample(() => body(values), site), {
    runs: settings.samples,
    size: settings.size,
    maxShrinks: settings.shrinks ?? defaultShrinks,
    concurrency: yield* Concurrency,
    seed
  })
  if (result._tag === "Passed") return undefined
  const replay = `Replay it with TestAspect.seed(${JSON.stringify(seed)}).`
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
