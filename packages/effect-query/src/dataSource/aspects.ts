/**
 * Aspects change how a source is called, and not what it answers, so a wrapped source shares the run's cache with
 * the original. The same aspect with the same arguments gives the very same source, wherever it is applied.
 */
import type * as Cause from "effect/Cause"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import type * as Exit from "effect/Exit"
import * as Function from "effect/Function"
import * as Predicate from "effect/Predicate"
import * as Schedule from "effect/Schedule"
import { slotsOf } from "../internal/batching/source.ts"
import { suspend } from "../internal/evaluation/node.ts"
import { toDataSource, toRoutes, TypeId, type Wrapping } from "../internal/sources/routes.ts"
import { inChunks, retrying } from "../internal/sources/wrappings.ts"
import type { QueryRun } from "../QueryRun.ts"
import type { DataSource } from "./core.ts"

/** A change that fits any source, and may add errors and services. Use it in `pipe` or `Query.mapDataSources`. */
export interface Aspect<out E2 = never, out R2 = never> {
  <K, A, E, R>(self: DataSource<K, A, E, R>): DataSource<K, A, E | E2, R | R2>
}

const aspect = <Args extends Array<unknown>>(wrapping: (...args: Args) => Wrapping): never =>
  Function.dual(
    (args) => Predicate.hasProperty(args[0], TypeId),
    (self: DataSource<unknown, unknown>, ...args: Args) => toDataSource(toRoutes(self).wrap(wrapping(...args)))
  ) as never

/** A call that is about to be made. */
export interface BatchInfo {
  readonly source: string
  readonly keys: ReadonlyArray<unknown>
}

/** Options of `around`. */
export interface AroundOptions<State, E, R> {
  /** If this fails, the call is not made and its keys fail. */
  readonly before: (batch: BatchInfo) => Effect.Effect<State, E, R>
  /** Runs however the call ends. */
  readonly after: (state: State, exit: Exit.Exit<void, unknown>) => Effect.Effect<unknown, never, R>
}

/** Runs effects before and after each call, as `Effect.acquireUseRelease` does. */
export const around: {
  <State, E2 = never, R2 = never>(options: AroundOptions<State, E2, R2>): Aspect<E2, Exclude<R2, QueryRun>>
  <K, A, E, R, State, E2 = never, R2 = never>(
    self: DataSource<K, A, E, R>,
    options: AroundOptions<State, E2, R2>
  ): DataSource<K, A, E | E2, R | Exclude<R2, QueryRun>>
} = aspect(({ before, after }: AroundOptions<unknown, unknown, unknown>) => ({
  identity: ["around", before, after],
  wrap: (source) => ({
    ...source,
    execute: (call) =>
      Effect.acquireUseRelease(
        before({ source: source.family.name, keys: slotsOf(call).map((slot) => slot.key) }),
        () => Effect.asVoid(source.execute(call)),
        after
      )
  })
}))

/** Options of `maxBatchSize`. */
export interface MaxBatchSizeOptions {
  /** How many calls of one batch may be in flight at a time. The default is `"unbounded"`. */
  readonly concurrency?: number | "unbounded" | undefined
}

const assertCount = (what: string, count: number): void => {
  if (!Number.isInteger(count) || count < 1)
    throw new RangeError(`The ${what} must be a whole number from 1 up, but it is ${count}.`)
}

/** Splits a batch into calls of at most `size` keys. One that fails takes only its own keys with it. */
export const maxBatchSize: {
  (size: number, options?: MaxBatchSizeOptions): Aspect
  <K, A, E, R>(self: DataSource<K, A, E, R>, size: number, options?: MaxBatchSizeOptions): DataSource<K, A, E, R>
} = aspect((size: number, { concurrency = "unbounded" }: MaxBatchSizeOptions = {}) => {
  assertCount("batch size", size)
  if (concurrency !== "unbounded") assertCount("concurrency", concurrency)
  return { identity: ["maxBatchSize", size, concurrency], wrap: (source) => inChunks(source, size, concurrency) }
})

/** When to try again: a Schedule, or the options of `Effect.retry` that need no services. */
export type RetryPolicy<E = unknown> =
  | Schedule.Schedule<unknown, E>
  | {
      readonly times?: number | undefined
      readonly schedule?: Schedule.Schedule<unknown, E> | undefined
      readonly while?: ((error: E) => boolean) | undefined
    }

/** Calls again with the keys that had a typed error, or whose Promise rejected. The policy sees the first of these. */
export const retry: {
  (policy: RetryPolicy): Aspect
  <K, A, E, R>(self: DataSource<K, A, E, R>, policy: RetryPolicy<NoInfer<E>>): DataSource<K, A, E, R>
} = aspect((policy: RetryPolicy) => ({
  identity: Schedule.isSchedule(policy) ? ["retry", policy] : ["retry", policy.schedule, policy.times, policy.while],
  wrap: (source) => retrying(source, policy)
}))

/** Interrupts a call that takes longer, and fails the keys that it has not answered. */
export const timeout: {
  (duration: Duration.Input): Aspect<Cause.TimeoutError>
  <K, A, E, R>(self: DataSource<K, A, E, R>, duration: Duration.Input): DataSource<K, A, E | Cause.TimeoutError, R>
} = aspect((duration: Duration.Input) => ({
  identity: ["timeout", Duration.toMillis(duration)],
  // Piecemeal, so that its timer is seen: a cycle that a timeout will break is none.
  wrap: (source) => ({
    ...source,
    piecemeal: true,
    execute: (call) =>
      Effect.timeout(
        suspend(() => source.execute(call)),
        duration
      )
  })
}))
