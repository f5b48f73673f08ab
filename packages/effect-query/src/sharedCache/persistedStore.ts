import { Array as Arr, Duration, Effect, Option, Schema, Scope } from "effect"
import { Persistence } from "effect/persistence"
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

export const persistedStore = Effect.fnUntraced(function* (options: Options) {
  const backing = yield* Persistence.BackingPersistence
  const scope = yield* Effect.scope
  const timeToLive = Duration.fromInputUnsafe(options.timeToLive)
  const entry = Schema.Struct({ format: Schema.Literal(format), value: Schema.toCodecJson(options.value) })
  const [decodeEntry, encodeEntry] = [Schema.decodeUnknownOption(entry), Schema.encodeSync(entry)]
  const encodeKey = Schema.encodeUnknownSync(Schema.toCodecJson(options.key))
  const idOf = (partition: string | null, key: unknown): string => JSON.stringify([partition, encodeKey(key)])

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

  const store: Store<Persistence.PersistenceError> = {
    // An entry that the Schema no longer reads is a miss, and is then overwritten.
    read: (partition, keys) =>
      Effect.map(
        withStore((store) => store.getMany(keys.map((key) => idOf(partition, key)) as Arr.NonEmptyArray<string>)),
        (entries) => entries.map((stored) => Option.map(decodeEntry(stored), ({ value }) => value))
      ),
    write: (partition, entries) =>
      withStore((store) => {
        const expiry = Duration.isFinite(timeToLive) ? timeToLive : undefined
        const byId = new Map(entries.map(([key, value]) => [idOf(partition, key), encodeEntry({ format, value })]))
        const rows = Array.from(byId, ([id, encoded]) => [id, encoded, expiry] as const)
        return Arr.isArrayNonEmpty(rows) && Duration.isPositive(timeToLive) ? store.setMany(rows) : Effect.void
      }),
    remove: (partition, key) => withStore((store) => store.remove(idOf(partition, key))),
    clear: withStore((store) => store.clear)
  }
  return store
})
