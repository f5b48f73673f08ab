/** Effects that batch, deduplicate and cache their requests to data sources. */
export { memoize } from "./query/caching.ts"
export { all, type AllOptions, forEach, type Strategy } from "./query/collections.ts"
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
