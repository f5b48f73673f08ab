/**
 * Batching for a library that must stay small where no query runs, as a client in a browser. Applications use
 * `DataSource`. Importing this brings none of the engine, which comes with `Query.run`.
 */
import { suspend } from "./internal/evaluation/node.ts"
import { type Batched, borrow } from "./internal/running/loan.ts"
import type { Query } from "./query/core.ts"

export type { Batched }

/** A function from a key to a query, whose requests batch and are never cached. Keys must not be changed. */
export const uncached = <K, A, E, R>(options: Batched<K, A, E, R>): ((key: K) => Query<A, E, R>) => {
  let get: ((key: K) => ReturnType<typeof suspend>) | undefined
  return (key) => suspend(() => (get ??= borrow()(options))(key)) as Query<A, E, R>
}
