import type { Effect } from "effect"
import { type AnyEffect, MapValue } from "../internal/node.ts"
import { Get } from "../internal/request.ts"
import type { Source } from "../internal/source.ts"
import { type From, typed } from "./core.ts"

/**
 * Remembers a whole sub-query by its key, as a source remembers a value: once in a run, under the same services.
 * Callers of one key share one evaluation, which goes on while any of them waits. A failure is forgotten.
 *
 * ```ts
 * const reputation = Query.memoize(Query.fn(function* (memberId: number) { ... }))
 * ```
 */
export const memoize = <K, A, E, R>(f: (key: K) => Effect.Effect<A, E, R>): ((key: K) => From<A, E, R>) => {
  const source: Source = {
    family: { name: f.name || "memoize", ignoredServices: [], isMemo: true },
    piecemeal: false,
    execute: ({ stages: [[slot]] }): AnyEffect => new MapValue(f(slot.key as K), (value) => slot.succeed(value))
  }
  return (key) => typed(new Get(source, key, false))
}
