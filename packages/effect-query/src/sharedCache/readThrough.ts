import type * as Context from "effect/Context"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Option from "effect/Option"
import type { DataSource } from "../DataSource.ts"
import { act } from "../internal/batching/env.ts"
import { missing, type Slot, slotsOf } from "../internal/batching/source.ts"
import { type AnyEffect, Fold } from "../internal/evaluation/node.ts"
import { Fork } from "../internal/groups/fork.ts"
import { identityOf, isObjectKey, isSameIdentity, snapshotOf } from "../internal/keys/identity.ts"
import { isRelayedAbsence, relay } from "../internal/sources/absences.ts"
import { familyOf } from "../internal/sources/keyed.ts"
import { routesTo, toDataSource, toRoutes } from "../internal/sources/routes.ts"
import { transactionsIn } from "../internal/transactions.ts"
import { invalidate, uncached } from "../query/caching.ts"
import { run } from "../query/core.ts"
import { afterCommit } from "../Transaction.ts"

/** Where a shared cache keeps its values. The partition is null for public data. */
export interface Store<E> {
  read(partition: string | null, keys: ReadonlyArray<unknown>): Effect.Effect<ReadonlyArray<Option.Option<unknown>>, E>
  write(partition: string | null, entries: ReadonlyArray<readonly [unknown, unknown]>): Effect.Effect<void, E>
  remove(partition: string | null, key: unknown): Effect.Effect<void, E>
  readonly clear: Effect.Effect<void, E>
}

const partitionOf = (name: string, partition: unknown): Effect.Effect<string | null, never, unknown> => {
  if (partition === "public") return Exit.succeed(null)
  const fault = `The shared cache of "${name}" needs a partition: "public", or an Effect that gives a string, such as the tenant's id.`
  if (!Effect.isEffect(partition)) throw new TypeError(fault)
  // An undefined id would put every tenant in one partition.
  return Effect.flatMap(Effect.orDie(partition), (id) =>
    typeof id === "string" ? Exit.succeed(id) : Exit.die(new TypeError(fault))
  )
}

/** Gives a test of whether a key may be stored: it is not opaque, and has not changed since now. See Note [Object keys]. */
const watchKeys = (keys: ReadonlyArray<unknown>): ((key: unknown) => boolean) => {
  const before = new Map(keys.filter(isObjectKey).map((key) => [key, identityOf(key)]))
  return (key) => !isObjectKey(key) || (!before.get(key)!.isOpaque && isSameIdentity(before.get(key)!, identityOf(key)))
}

/** A source that answers from the store what it can, and asks `inner` for the rest. */
export const readThrough = (
  inner: DataSource<unknown, unknown, unknown, unknown>,
  partition: unknown,
  store: Store<unknown>
): unknown => {
  const currentPartition = partitionOf(inner.name, partition)
  /** A load that an invalidation has overtaken may have read the old value, and must not store it. */
  let invalidations = 0
  /** An invalidation waits for these, or one of them could put the old value back after it. */
  const writes = new Set<Deferred.Deferred<void>>()

  const orLog = <A>(effect: Effect.Effect<A, unknown>): Effect.Effect<A | undefined> =>
    Effect.catchCause(effect, (cause) =>
      Effect.as(Effect.logWarning(`The shared cache of "${inner.name}" is unavailable.`, cause), undefined)
    )

  const load = (slots: ReadonlyArray<Slot>, loaded: Array<readonly [unknown, unknown]>): AnyEffect => {
    const one = (slot: Slot): AnyEffect =>
      new Fold(
        relay(toRoutes(inner), slot.key),
        (cause) => Exit.succeed(slot.fail(cause)),
        (found: Option.Option<unknown>) => {
          if (Option.isSome(found)) loaded.push([slot.key, found.value])
          return Exit.succeed(slot.succeed(Option.getOrElse(found, () => missing)))
        },
        true
      )
    return uncached(new Fork(slots, one))
  }

  const writeUnlessOutdated = (before: number, write: Effect.Effect<void, unknown>): Effect.Effect<void> =>
    Effect.acquireUseRelease(
      Effect.sync(() => {
        const written = Deferred.makeUnsafe<void>()
        writes.add(written)
        return written
      }),
      () => (invalidations === before ? orLog(write) : Effect.void),
      (written) => {
        writes.delete(written)
        return Deferred.succeed(written, undefined)
      }
    )

  const answer = Effect.fnUntraced(function* (slots: ReadonlyArray<Slot>, context: Context.Context<never>) {
    // A transaction must see its own writes, and nobody else may.
    if (transactionsIn(context).length > 0) return yield* load(slots, [])
    const id = yield* currentPartition
    const before = invalidations
    const keys = slots.map((slot) => slot.key)
    const isStorable = watchKeys(keys)
    const stored = yield* orLog(store.read(id, keys))
    const hits = slots.map((slot, index) => [slot, stored?.[index] ?? Option.none()] as const)
    const loaded: Array<readonly [unknown, unknown]> = []
    yield* load(
      hits.filter(([, value]) => Option.isNone(value)).map(([slot]) => slot),
      loaded
    )
    // Hits are answered with the misses, so that they do not run ahead and split the next batch.
    for (const [slot, value] of hits) if (Option.isSome(value)) slot.succeed(value.value)
    const kept = loaded.filter(([key]) => isStorable(key))
    if (stored !== undefined && kept.length > 0) yield* writeUnlessOutdated(before, store.write(id, kept))
  })

  const { normalize } = toRoutes(inner)
  const family = familyOf({ name: `${inner.name} (shared cache)` }, { normalize, isAbsence: isRelayedAbsence })
  const self = toDataSource(
    routesTo({
      family,
      piecemeal: true,
      execute: (call) => Effect.withFiber(({ context }) => answer(slotsOf(call), context))
    })
  )
  const outdate = Effect.suspend(() => {
    invalidations++
    return Effect.forEach([...writes], Deferred.await, { discard: true })
  })
  const forgetInRun = act((env) => env.cache.tables.forEach((table) => table.family === family && table.clear()))
  /**
   * Until a transaction commits, others read the old row and may store it, so the store forgets only then. The run
   * forgets at once too, for the transaction to see its own write.
   */
  const forget = (inStore: Effect.Effect<void, unknown>, inRun: AnyEffect): AnyEffect =>
    Effect.andThen(
      run(inRun),
      afterCommit(() =>
        Effect.andThen(
          outdate,
          Effect.onExit(inStore, () => Effect.orDie(run(inRun)))
        )
      )
    )
  return Object.assign(toRoutes(self), {
    invalidate: (given: unknown): AnyEffect => {
      const key = snapshotOf(given)
      return Effect.flatMap(currentPartition, (id) =>
        forget(store.remove(id, toRoutes(self).request(key, false).key), invalidate(self, key))
      )
    },
    invalidateAll: forget(store.clear, forgetInRun)
  })
}
