/** Assertions on the batches that a query, or a GraphQL request, makes. */
import { Query, QueryCache, type QueryRun } from "@sycorax/effect-query"
import { type Duration, Effect } from "effect"
import { mustRun } from "../assertions/assert.ts"
import { areEqual, unmatched } from "../assertions/equality.ts"
import { failTest } from "../internal/ledger.ts"
import { errorAt, show, siteOf } from "../internal/site.ts"
import { checkedSizes } from "./sizes.ts"

type Calls = ReadonlyArray<ReadonlyArray<unknown>>

/** The keys of each batch, in the order in which they left, by the name of the source. */
export type Batches = Readonly<Record<string, Calls>>

/** How the query is run. */
export interface Options {
  /** As for `Query.run`. */
  readonly maxWait?: Duration.Input | undefined
}

const observe = <A, E, R>(
  self: Effect.Effect<A, E, R>,
  options: Options | undefined
): Effect.Effect<readonly [Map<string, Calls>, A], E, Exclude<R, QueryRun>> =>
  Effect.flatMap(QueryCache.make, (cache) =>
    Effect.map(Query.run(Query.profile(self), { cache, maxWait: options?.maxWait }), ([profile, result]) => {
      const made = new Map<string, Calls>()
      for (const { source, keys } of profile.batches) made.set(source, [...(made.get(source) ?? []), keys])
      return [made, result] as const
    })
  ) as never

/** Runs a query with an empty cache and gives its batches, for any assertion. */
export const batches = <A, E, R>(
  self: Effect.Effect<A, E, R>,
  options?: Options
): Effect.Effect<Batches, E, Exclude<R, QueryRun>> =>
  Effect.map(observe(self, options), ([made]) => Object.fromEntries(made))

const count = (n: number): string => `${n} ${n === 1 ? "batch" : "batches"}`

const sameKeys = (a: ReadonlyArray<unknown>, b: ReadonlyArray<unknown>): boolean =>
  a.length === b.length && unmatched(a, b, areEqual).length === 0

const faultOf = (source: string, actual: Calls, expected: number | Calls): ReadonlyArray<string> => {
  const isCount = typeof expected === "number"
  const holds = isCount
    ? actual.length === expected
    : actual.length === expected.length && actual.every((keys, index) => sameKeys(keys, expected[index]))
  if (holds) return []
  const wanted = isCount ? count(expected) : `the batches ${show(expected)}`
  return [`Expected "${source}" to get ${wanted}, but it got ${actual.length}: ${show(actual)}.`]
}

/**
 * Runs a query and gives its result. Fails the test unless each source got this number of batches, or these batches
 * with their keys in any order. A source that is not named must get none.
 */
export const assertBatches = <A, E, R>(
  self: Effect.Effect<A, E, R>,
  expected: Readonly<Record<string, number | Calls>>,
  options?: Options
): Effect.Effect<A, E, Exclude<R, QueryRun>> => {
  const site = siteOf(assertBatches)
  const wanted = new Map(Object.entries(expected))
  return mustRun(
    site,
    Effect.flatMap(observe(self, options), ([made, result]) => {
      const sources = [...new Set([...wanted.keys(), ...made.keys()])]
      const faults = sources.flatMap((source) => faultOf(source, made.get(source) ?? [], wanted.get(source) ?? 0))
      if (faults.length === 0) return Effect.succeed(result)
      const actual = Object.fromEntries(
        Array.from(made, ([source, calls]) => [source, typeof wanted.get(source) === "number" ? calls.length : calls])
      )
      return failTest(errorAt(site, "AssertionError", faults.join("\n"), { actual, expected }))
    })
  )
}

/** Options of `assertNoNPlusOne`. */
export interface NPlusOneOptions extends Options {
  /** The default is `[2, 10]`. */
  readonly sizes?: readonly [small: number, large: number] | undefined
}

/** Runs a query at two sizes, and fails the test with the name of each source that gets more batches at the larger. */
export const assertNoNPlusOne = <A, E, R>(
  ofSize: (size: number) => Effect.Effect<A, E, R>,
  options?: NPlusOneOptions
): Effect.Effect<void, E, Exclude<R, QueryRun>> => {
  const site = siteOf(assertNoNPlusOne)
  const [small, large] = checkedSizes(options?.sizes)
  const at = (size: number): Effect.Effect<Map<string, Calls>, E, Exclude<R, QueryRun>> =>
    Effect.suspend(() => Effect.map(observe(ofSize(size), options), ([made]) => made))
  return mustRun(
    site,
    Effect.flatMap(Effect.all([at(small), at(large)]), ([before, after]) => {
      const faults = [...after].flatMap(([source, calls]) => {
        const earlier = before.get(source)?.length ?? 0
        // A source that only the larger run needs has not grown if one batch serves it.
        if (calls.length <= Math.max(earlier, 1)) return []
        const growth = `${count(earlier)} at size ${small}, and ${calls.length} at size ${large}`
        return [`N+1: "${source}" got ${growth}: ${show(calls)}.`]
      })
      if (after.size === 0) faults.push(`The query asked no source at size ${large}, so there is nothing to check.`)
      return faults.length === 0 ? Effect.void : failTest(errorAt(site, "AssertionError", faults.join("\n")))
    })
  )
}
