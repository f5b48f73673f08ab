import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Function from "effect/Function"
import * as Option from "effect/Option"
import type { Slot } from "../internal/batching/source.ts"
import { type AnyCause, type AnyEffect, Fold } from "../internal/evaluation/node.ts"
import { Fork } from "../internal/groups/fork.ts"
import { isRelayedAbsence, relay } from "../internal/sources/absences.ts"
import { familyOf } from "../internal/sources/keyed.ts"
import { once, Routes, routesTo, toDataSource, toRoutes } from "../internal/sources/routes.ts"
import { uncached } from "../query/caching.ts"
import type { DataSource } from "./core.ts"

type AnySource = DataSource<unknown, unknown>

const contramapRoutes = (self: Routes, f: (key: unknown) => unknown): Routes =>
  new Routes(
    self.name,
    (key, optional) => self.request(f(key), optional),
    (wrapping) => contramapRoutes(self.wrap(wrapping), f)
  )

/** Takes another kind of key. The requests go into the batches and the cache of the original. */
export const contramap: {
  <K2, K>(f: (key: K2) => K): <A, E, R>(self: DataSource<K, A, E, R>) => DataSource<K2, A, E, R>
  <K, A, E, R, K2>(self: DataSource<K, A, E, R>, f: (key: K2) => NoInfer<K>): DataSource<K2, A, E, R>
} = Function.dual(2, (self: AnySource, f: (key: unknown) => unknown) =>
  toDataSource(contramapRoutes(toRoutes(self), f))
)

const combineRoutes = (self: Routes, that: Routes, isFirst: (key: unknown) => boolean): Routes =>
  new Routes(
    `${self.name} or ${that.name}`,
    (key, optional) => (isFirst(key) ? self : that).request(key, optional),
    (wrapping) => combineRoutes(self.wrap(wrapping), that.wrap(wrapping), isFirst),
    (self.normalize ?? that.normalize) && ((key) => ((isFirst(key) ? self : that).normalize ?? Function.identity)(key))
  )

/** Whether a key is for the first of two sources: a type guard, unless both take every key. */
export type Chooser<K1, K2> = ((key: K1 | K2) => key is K1) | ([K1, K2] extends [K2, K1] ? (key: K1) => boolean : never)

/** One source of two, which sends each key to one of them. */
export const combine: {
  <K1, K2, B, E2, R2>(
    that: DataSource<K2, B, E2, R2>,
    isFirst: Chooser<K1, NoInfer<K2>>
  ): <A, E, R>(self: DataSource<K1, A, E, R>) => DataSource<K1 | K2, A | B, E | E2, R | R2>
  <K1, A, E, R, K2, B, E2, R2>(
    self: DataSource<K1, A, E, R>,
    that: DataSource<K2, B, E2, R2>,
    isFirst: NoInfer<Chooser<K1, K2>>
  ): DataSource<K1 | K2, A | B, E | E2, R | R2>
} = Function.dual(3, (self: AnySource, that: AnySource, isFirst: (key: unknown) => boolean) =>
  toDataSource(combineRoutes(toRoutes(self), toRoutes(that), isFirst))
)

/** Two spellings are one key of a race only if they are for both of its sources. */
const sharedNormalize = (self: AnySource, that: AnySource): Routes["normalize"] =>
  toRoutes(self).normalize === toRoutes(that).normalize ? toRoutes(self).normalize : undefined

const raceStage = (runners: ReadonlyArray<Routes>, slots: ReadonlyArray<Slot>): AnyEffect =>
  Effect.suspend(() => {
    const failures = new Map<Slot, AnyCause>()
    let open = slots.length
    // A runner ends its race by "failing", which interrupts the other one's requests.
    const won = (slot: Slot, found: Option.Option<unknown>): AnyEffect => {
      if (Option.isNone(found) || slot.answered) return Exit.void
      slot.succeed(found.value)
      return --open === 0 ? Exit.fail(undefined) : Exit.void
    }
    const lost = (slot: Slot, cause: AnyCause): AnyEffect => {
      failures.set(slot, Cause.combine(failures.get(slot) ?? Cause.empty, cause))
      return Exit.void
    }
    const requests = runners.flatMap((runner) =>
      slots.map(
        (slot) =>
          new Fold(
            relay(runner, slot.key),
            (cause) => lost(slot, cause),
            (found) => won(slot, found),
            false
          )
      )
    )
    return Effect.map(Effect.ignore(uncached(new Fork(requests, (request: AnyEffect) => request))), () => {
      for (const [slot, cause] of failures) slot.fail(cause)
    })
  })

/**
 * Asks both sources, and takes for each key the first value. When all have one, the slower call is interrupted. A key
 * for which neither has a value fails if either failed, and otherwise has no result.
 */
export const race: {
  <K, B, E2, R2>(
    that: DataSource<K, B, E2, R2>
  ): <A, E, R>(self: DataSource<K, A, E, R>) => DataSource<K, A | B, E | E2, R | R2>
  <K, A, E, R, B, E2, R2>(
    self: DataSource<K, A, E, R>,
    that: DataSource<K, B, E2, R2>
  ): DataSource<K, A | B, E | E2, R | R2>
} = Function.dual(2, (self: AnySource, that: AnySource) =>
  toDataSource(
    once([self, "race", that], () =>
      routesTo({
        family: familyOf(
          { name: `${self.name} against ${that.name}` },
          { isAbsence: isRelayedAbsence, normalize: sharedNormalize(self, that) }
        ),
        piecemeal: true,
        execute: ({ stages }) => Effect.forEach(stages, (slots) => raceStage([toRoutes(self), toRoutes(that)], slots))
      })
    )
  )
)
