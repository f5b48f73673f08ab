/** A cache in front of one source that outlives runs. Build it once, in a layer. */
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import type * as Schema from "effect/Schema"
import type * as Scope from "effect/Scope"
import type { Persistence } from "effect/persistence"
import type { DataSource } from "./DataSource.ts"
import { memoryStore } from "./sharedCache/memoryStore.ts"
import { persistedStore } from "./sharedCache/persistedStore.ts"
import { readThrough } from "./sharedCache/readThrough.ts"

/**
 * A source that asks the original only for what it has not kept. Only values are kept, never a failure or the lack of
 * a result. Inside an `effect/sql` transaction it is neither read nor written, and an invalidation waits for the commit.
 */
export interface SharedCache<in K, out A, out E = never, out R = never, out StoreError = never> extends DataSource<
  K,
  A,
  E,
  R
> {
  /** Forgets a key of the present partition, in the store and in the enclosing run. */
  readonly invalidate: (key: K) => Effect.Effect<void, StoreError, R>
  /** Forgets every key of every partition. */
  readonly invalidateAll: Effect.Effect<void, StoreError>
}

/** What every shared cache is told. */
export interface Options<R> {
  /**
   * Who may share entries: `"public"` if the source gives everyone the same, or else an Effect that gives a name for
   * all that its answers depend on, such as the tenant's id. There is no default, because a wrong one would leak rows.
   */
  readonly partition: "public" | Effect.Effect<string, never, R>
  readonly timeToLive: Duration.Input
}

/** Options of `inMemory`. */
export interface InMemoryOptions<R> extends Options<R> {
  /** The most entries, of all partitions together. The least recently used go first. */
  readonly capacity: number
}

/** Options of `persisted`. */
export interface PersistedOptions<K, A, R> extends Options<R> {
  /** Names this cache in the store, and must be its alone. */
  readonly storeId: string
  /** Must hold all of a key. One that does not come back from it whole goes to the source every time. */
  readonly key: Schema.Codec<K, unknown>
  readonly value: Schema.Codec<A, unknown>
  /** How long to wait for the store before doing without it. The default is 500 ms. */
  readonly timeout?: Duration.Input | undefined
}

/** Keeps values in this process. */
export const inMemory = <K, A, E, R, R2 = never>(
  source: DataSource<K, A, E, R>,
  options: InMemoryOptions<R2>
): Effect.Effect<SharedCache<K, A, E, R | R2>> =>
  Effect.map(
    memoryStore(options.capacity, options.timeToLive),
    (store) => readThrough(source as never, options.partition, store) as SharedCache<K, A, E, R | R2>
  )

/**
 * Keeps values in a store of `effect/persistence`, such as Redis, which replicas share and whose own settings bound
 * it. While the store is down, requests go to the source; only an invalidation fails.
 */
export const persisted = <K, A, E, R, R2 = never>(
  source: DataSource<K, A, E, R>,
  options: PersistedOptions<NoInfer<K>, NoInfer<A>, R2>
): Effect.Effect<
  SharedCache<K, A, E, R | R2, Persistence.PersistenceError>,
  never,
  Persistence.BackingPersistence | Scope.Scope
> =>
  Effect.map(
    persistedStore(options),
    (store) =>
      readThrough(source as never, options.partition, store) as SharedCache<
        K,
        A,
        E,
        R | R2,
        Persistence.PersistenceError
      >
  )
