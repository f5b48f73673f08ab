/** The cache of a run, as a value that several runs can share. It has no bound; for one that has, see `SharedCache`. */
import * as Effect from "effect/Effect"
import { Cache, type CacheTypeId } from "./internal/batching/cache.ts"

/** Give it to `Query.run`, inside which `Query.prime`, `Query.invalidate` and `Query.clearCache` change it. */
export interface QueryCache {
  readonly [CacheTypeId]: string
}

/** Makes an empty cache. */
export const make: Effect.Effect<QueryCache> = Effect.sync(() => new Cache())
