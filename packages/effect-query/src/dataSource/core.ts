import type { Option, Pipeable } from "effect"
import type { TypeId } from "../internal/sources/routes.ts"
import type { Query } from "../query/core.ts"

/**
 * Answers keys `K` with values `A`, in batches. Define each source once: requests share a batch if they name the
 * same source.
 */
export interface DataSource<in K, out A, out E = never, out R = never> extends Pipeable.Pipeable {
  readonly [TypeId]: typeof TypeId
  readonly name: string
  /** The value for a key. A key without one is a `MissingResult` defect. */
  readonly get: (key: K) => Query<A, E, R>
  /** The value for a key, or `None`. */
  readonly find: (key: K) => Query<Option.Option<A>, E, R>
}

/** What every source is told. */
export interface Options {
  /** Shown in errors, spans, metrics and profiles. */
  readonly name: string
  /**
   * Services that make no difference to the results, such as the current user for public data. Requests that differ
   * only in these share batches and cache entries, and a batch runs with those of its first request.
   */
  readonly ignoreServices?: ReadonlyArray<{ readonly key: string }> | undefined
}
