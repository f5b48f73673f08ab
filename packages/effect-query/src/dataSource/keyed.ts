import type { Effect, Types } from "effect"
import type { Family } from "../internal/batching/source.ts"
import { familyOf, keyedSource } from "../internal/sources/keyed.ts"
import { matchByKey, matchGrouped, matchOrdered, withoutOpaqueRepeats } from "../internal/sources/matching.ts"
import { routesTo, toDataSource } from "../internal/sources/routes.ts"
import type { QueryRun } from "../QueryRun.ts"
import type { DataSource, Options } from "./core.ts"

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
  /** The key that a row belongs to. A row whose key was not asked for, or is null, is left out. */
  readonly key: (row: A) => K | null
  /**
   * Gives the one spelling of a key, such as a UUID in lower case, and leaves that spelling as it is. It is applied to
   * the keys that are asked for, before the cache and `load` see them, and to those of the rows.
   */
  readonly normalize?: ((key: NoInfer<K>) => NoInfer<K>) | undefined
}

type Untyped = Options & { readonly normalize?: ((key: never) => unknown) | undefined }

const keyedFamily = (options: Untyped): Family => {
  const { name, normalize } = options
  if (normalize !== undefined && typeof normalize !== "function")
    throw new TypeError(`The "normalize" of "${name}" must be a function from a key to its one spelling.`)
  return familyOf(options, { normalize: normalize as Family["normalize"] })
}

const keyOf = ({
  name,
  key,
  normalize
}: Untyped & { readonly key: (row: never) => unknown }): ((row: never) => unknown) => {
  if (typeof key !== "function") throw new TypeError(`"${name}" needs a "key", the function from a row to its key.`)
  if (normalize === undefined) return key
  return (row) => {
    const given = key(row)
    return given === null || given === undefined ? given : normalize(given as never)
  }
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
): DataSource<K, A, Types.NoInfer<E>, Exclude<R, QueryRun>> =>
  toDataSource(routesTo(keyedSource(keyedFamily(options), options.load, matchByKey(keyOf(options)))))

/** A source with any number of rows for each key, kept in the order that `load` gives them. No rows give `[]`. */
export const grouped = <K, A, E = never, R = never>(
  options: KeyedOptions<K, A, E, R>
): DataSource<K, ReadonlyArray<A>, Types.NoInfer<E>, Exclude<R, QueryRun>> =>
  toDataSource(
    routesTo(keyedSource(keyedFamily(options), options.load, matchGrouped(keyOf(options)), withoutOpaqueRepeats))
  )

/** A source whose `load` gives one result for each key, by position. `undefined` stands for no result. */
export const ordered = <K, A, E = never, R = never>(
  options: Options & Pick<KeyedOptions<K, A | undefined, E, R>, "load" | "normalize">
): DataSource<K, A, Types.NoInfer<E>, Exclude<R, QueryRun>> =>
  toDataSource(routesTo(keyedSource(keyedFamily(options), options.load, matchOrdered)))
