import * as Arr from "effect/Array"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Predicate from "effect/Predicate"
import * as Schema from "effect/Schema"
import * as Scope from "effect/Scope"
import * as Persistence from "effect/persistence/Persistence"
import { entryIds } from "./entryIds.ts"
import type { Store } from "./readThrough.ts"

interface Options {
  readonly storeId: string
  readonly key: Schema.Codec<unknown, unknown>
  readonly value: Schema.Codec<unknown, unknown>
  readonly timeToLive: Duration.Input
  readonly timeout?: Duration.Input | undefined
}

/** Entries are stored data. Format 1: the key `[partition, key]` as JSON, and the value `{ format: 1, value }`. */
const format = 1

/**
 * Note [Entries in another order]
 *
 * Format 1 allows a key's properties in any order. Entries are written in ascending order, so that equal keys share
 * one, and a key that has none there is also looked for in the order that it was given in. An invalidation cannot find
 * every order, so it leaves this mark in the ascending one, which ends the search for as long as they may live.
 */
const invalidated = { format, invalidated: true }

/** Keys for each call to the store. A SQL store takes up to four parameters for each, and SQL Server 2,100 in all. */
const chunkSize = 500

export const persistedStore = Effect.fnUntraced(function* (options: Options) {
  const backing = yield* Persistence.BackingPersistence
  const scope = yield* Effect.scope
  const timeToLive = Duration.fromInputUnsafe(options.timeToLive)
  const entry = Schema.Struct({ format: Schema.Literal(format), value: Schema.toCodecJson(options.value) })
  const [decodeEntry, encodeEntry] = [Schema.decodeUnknownOption(entry), Schema.encodeSync(entry)]
  const expiry = Duration.isFinite(timeToLive) ? timeToLive : undefined
  const ids = entryIds(options.key)

  // Opened on first use, so that a store which is down does not keep the service from starting.
  let opened: Persistence.BackingPersistenceStore | undefined
  const open = Effect.suspend(() =>
    opened
      ? Effect.succeed(opened)
      : Effect.map(Scope.provide(backing.make(options.storeId), scope), (made) => (opened = made))
  )
  const withStore = <A>(
    use: (store: Persistence.BackingPersistenceStore) => Effect.Effect<A, Persistence.PersistenceError>
  ): Effect.Effect<A, Persistence.PersistenceError> =>
    Effect.timeoutOrElse(Effect.flatMap(open, use), {
      duration: options.timeout ?? "500 millis",
      orElse: () =>
        new Persistence.PersistenceError({ message: `The store "${options.storeId}" did not answer in time.` })
    })

  const getMany = (wanted: ReadonlyArray<string>): Effect.Effect<Map<string, unknown>, Persistence.PersistenceError> =>
    Effect.map(
      Effect.forEach(Arr.chunksOf(wanted, chunkSize), (chunk) => withStore((store) => store.getMany(chunk))),
      (chunks) => new Map(chunks.flat().map((stored, index) => [wanted[index], stored]))
    )

  let hasWarned = false
  const warnOfInexactKey = Effect.suspend(() => {
    if (hasWarned) return Effect.void
    hasWarned = true
    return Effect.logWarning(
      `The store "${options.storeId}" does not keep a key that its "key" Schema cannot give back whole. Add what the Schema leaves out.`
    )
  })

  const store: Store<Persistence.PersistenceError> = {
    read: Effect.fnUntraced(function* (partition, keys) {
      const candidates = keys.map((key) =>
        ids.isExact(key) ? [ids.of(partition, key, "ascending"), ids.of(partition, key, "given")] : []
      )
      if (candidates.some(Arr.isArrayEmpty)) yield* warnOfInexactKey
      const found = yield* getMany([...new Set(candidates.flat())])
      // An entry that the Schema no longer reads is a miss, and is then overwritten.
      return candidates.map((idsOfKey) => {
        const stored = idsOfKey.map((id) => found.get(id)).find(Predicate.isNotNullish)
        return Option.map(decodeEntry(stored), ({ value }) => value)
      })
    }),
    write: Effect.fnUntraced(function* (partition, entries) {
      if (!Duration.isPositive(timeToLive)) return
      const exact = entries.filter(([key]) => ids.isExact(key))
      const byId = new Map(exact.map(([key, value]) => [ids.of(partition, key, "ascending"), value]))
      const rows = Array.from(byId, ([id, value]) => [id, encodeEntry({ format, value }), expiry] as const)
      for (const chunk of Arr.chunksOf(rows, chunkSize)) yield* withStore((store) => store.setMany(chunk))
    }),
    remove: Effect.fnUntraced(function* (partition, key) {
      const [id, given] = [ids.of(partition, key, "ascending"), ids.of(partition, key, "given")]
      // See Note [Entries in another order].
      const needsMark = Duration.isPositive(timeToLive) && id !== ids.of(partition, key, "descending")
      yield* withStore((store) => (needsMark ? store.set(id, invalidated, expiry) : store.remove(id)))
      if (given !== id) yield* withStore((store) => store.remove(given))
    }),
    clear: withStore((store) => store.clear)
  }
  return store
})
