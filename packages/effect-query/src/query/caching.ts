import * as Effect from "effect/Effect"
import type { DataSource } from "../dataSource/core.ts"
import { act } from "../internal/batching/env.ts"
import { Get } from "../internal/batching/request.ts"
import type { Source } from "../internal/batching/source.ts"
import { type AnyEffect, MapValue } from "../internal/evaluation/node.ts"
import { locally } from "../internal/groups/fork.ts"
import { snapshotOf } from "../internal/keys/identity.ts"
import { guarded, toRoutes } from "../internal/sources/routes.ts"
import * as QueryCache from "../QueryCache.ts"
import type { QueryRun } from "../QueryRun.ts"
import { type From, type Query, run, type RunOptions, typed } from "./core.ts"

/**
 * Sends every request of the query to its source, and keeps none of the results. The requests still batch. Use it
 * for writes, where two equal requests are two writes.
 */
export const uncached = <A, E, R>(self: Effect.Effect<A, E, R>): From<A, E, R> =>
  typed(locally(self, (env) => env.with({ cached: false })))

/** Uses the cache again, inside `uncached`. */
export const cached = <A, E, R>(self: Effect.Effect<A, E, R>): From<A, E, R> =>
  typed(locally(self, (env) => env.with({ cached: true })))

/** Runs a query and gives its cache too, which `Query.run` can be given later. */
export const runWithCache = <A, E, R>(
  self: Effect.Effect<A, E, R>,
  options?: Omit<RunOptions, "cache">
): Effect.Effect<[cache: QueryCache.QueryCache, result: A], E, Exclude<R, QueryRun>> =>
  Effect.flatMap(QueryCache.make, (cache) => Effect.map(run(self, { ...options, cache }), (result) => [cache, result]))

/** Puts a value in the cache, in place of any that is there, under the present services. */
export const prime = <K, A>(
  source: DataSource<K, A, unknown, unknown>,
  key: NoInfer<K>,
  value: NoInfer<A>
): Query<void> =>
  typed(
    act((env) => {
      const request = env.redirected(toRoutes(source).request(key, false))
      env.tableFor(request.source).prime(request.key, value)
    })
  )

/** Takes a key out of the cache, under all services. Those who already wait for it still get their answer. */
export const invalidate = <K>(source: DataSource<K, unknown, unknown, unknown>, key: NoInfer<K>): Query<void> =>
  typed(
    act((env) => {
      const request = toRoutes(source).request(key, false)
      for (const { source, key } of [request, env.redirected(request)]) env.cache.invalidate(source.family, key)
      const { dependents } = request.source.family
      if (dependents !== undefined)
        env.cache.tables.forEach((table) => dependents.includes(table.family) && table.clear())
    })
  )

/** Empties the cache, memoized sub-queries included. Those who already wait for a key still get their answer. */
export const clearCache: Query<void> = typed(act((env) => env.cache.clear()))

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
  return (key) => typed(guarded(new Get(source, snapshotOf(key), false)))
}
