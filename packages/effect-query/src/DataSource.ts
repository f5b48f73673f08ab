/** Where queries get their data: functions that load many keys in one call. */
import type { Effect, Option, Pipeable } from "effect"
import { routesTo, toDataSource, type TypeId } from "./internal/dataSource.ts"
import { keyedSource, matchByKey, matchGrouped, matchOrdered } from "./internal/keyed.ts"
import type { Query } from "./Query.ts"
import type { QueryRun } from "./QueryRun.ts"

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

/**
 * Loads many keys at once, as an Effect (which may use other sources), a Promise or at once. A rejection or a throw is
 * a defect. The signal aborts when nobody waits for the batch any more.
 */
export type Load<K, A, E, R> = (
  keys: ReadonlyArray<K>,
  signal: AbortSignal
) => Effect.Effect<ReadonlyArray<A>, E, R> | PromiseLike<ReadonlyArray<A>> | ReadonlyArray<A>

/** Options of a source whose rows carry their keys. */
export interface KeyedOptions<K, A, E, R> extends Options {
  readonly load: Load<K, A, E, R>
  /** The key that a row belongs to. */
  readonly key: (row: A) => K
}

/**
 * A source with at most one row for each key. `load` gives the rows in any order; of two for one key, the first counts.
 *
 * ```ts
 * const Authors = DataSource.byKey({
 *   name: "Authors",
 *   load: (ids: ReadonlyArray<number>) => Db.use((db) => db.authors(ids)),
 *   key: (author) => author.id
 * })
 * ```
 */
export const byKey = <K, A, E = never, R = never>(
  options: KeyedOptions<K, A, E, R>
): DataSource<K, A, NoInfer<E>, Exclude<R, QueryRun>> =>
  toDataSource(routesTo(keyedSource(options, options.load, matchByKey(options.key))))

/** A source with any number of rows for each key, kept in the order that `load` gives them. No rows give `[]`. */
export const grouped = <K, A, E = never, R = never>(
  options: KeyedOptions<K, A, E, R>
): DataSource<K, ReadonlyArray<A>, NoInfer<E>, Exclude<R, QueryRun>> =>
  toDataSource(routesTo(keyedSource(options, options.load, matchGrouped(options.key))))

/** A source whose `load` gives one result for each key, by position. `undefined` stands for no result. */
export const ordered = <K, A, E = never, R = never>(
  options: Options & { readonly load: Load<K, A | undefined, E, R> }
): DataSource<K, A, NoInfer<E>, Exclude<R, QueryRun>> =>
  toDataSource(routesTo(keyedSource(options, options.load, matchOrdered)))
