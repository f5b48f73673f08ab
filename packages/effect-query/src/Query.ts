/** Effects that batch, deduplicate and cache their requests to data sources. */
export { cached, clearCache, invalidate, memoize, prime, runWithCache, uncached } from "./query/caching.ts"
export * from "./query/collections.ts"
export {
  fail,
  flatMap,
  fn,
  type From,
  gen,
  isQuery,
  map,
  type Query,
  run,
  type RunOptions,
  succeed,
  suspend
} from "./query/core.ts"
export * from "./query/observing.ts"
export * from "./query/recovery.ts"
export * from "./query/sources.ts"
export * from "./query/zips.ts"
