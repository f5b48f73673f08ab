import * as Cache from "effect/Cache"
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Equal from "effect/Equal"
import * as Hash from "effect/Hash"
import { identityOf, isObjectKey, isSameIdentity } from "../internal/keys/identity.ts"
import type { Identity } from "../internal/keys/reading.ts"
import type { Store } from "./readThrough.ts"

/** An object key for Effect's `Cache`, which then compares it as a run does. See Note [Object keys]. */
class ObjectKey implements Equal.Equal {
  readonly identity: Identity

  constructor(key: object) {
    this.identity = identityOf(key)
  }

  [Hash.symbol](): number {
    return Hash.string(this.identity.text)
  }

  [Equal.symbol](that: Equal.Equal): boolean {
    return that instanceof ObjectKey && isSameIdentity(this.identity, that.identity)
  }
}

const idOf = (partition: string | null, key: unknown): unknown => [
  partition,
  isObjectKey(key) ? new ObjectKey(key) : key
]

export const memoryStore = (capacity: number, timeToLive: Duration.Input): Effect.Effect<Store<never>> =>
  Effect.map(Cache.make<unknown, unknown>({ capacity, timeToLive, lookup: () => Effect.never }), (cache) => ({
    read: (partition, keys) => Effect.forEach(keys, (key) => Cache.getSuccess(cache, idOf(partition, key))),
    write: (partition, entries) =>
      Effect.forEach(entries, ([key, value]) => Cache.set(cache, idOf(partition, key), value), { discard: true }),
    remove: (partition, key) => Cache.invalidate(cache, idOf(partition, key)),
    clear: Cache.invalidateAll(cache)
  }))
