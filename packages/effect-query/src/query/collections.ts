import * as Arr from "effect/Array"
import type * as Effect from "effect/Effect"
import * as Function from "effect/Function"
import * as Predicate from "effect/Predicate"
import type * as Result from "effect/Result"
import { type AnyEffect, MapValue } from "../internal/evaluation/node.ts"
import { Fork, itself } from "../internal/groups/fork.ts"
import { type From, typed } from "./core.ts"
import { result } from "./recovery.ts"

/**
 * How several queries run together.
 *
 * - `"concurrent"`: all at once.
 * - `"batched"`: their effects one after another, their requests together.
 * - `"pipelined"`: in order, requests too. Those to one source that do not depend on an earlier result still travel in
 *   one call, as ordered stages.
 */
export type Strategy = "concurrent" | "batched" | "pipelined"

/** Options of `all`, `forEach` and `partition`. */
export interface AllOptions {
  /** The default is `"concurrent"`. */
  readonly strategy?: Strategy | undefined
  /** How many items may be unfinished at a time, which also limits their batches. The default is `"unbounded"`. */
  readonly concurrency?: number | "unbounded" | undefined
}

type Members<T> = T extends Iterable<infer Member> ? Member : T[keyof T]
type Results<T> = T extends ReadonlyArray<unknown> | Readonly<Record<string, AnyEffect>>
  ? { -readonly [K in keyof T]: Effect.Success<T[K]> }
  : Array<Effect.Success<Members<T>>>

/**
 * Runs a tuple, a record or an iterable of queries, and gives their results in the same shape. On a failure the rest
 * are interrupted, and the Cause has every failure that had occurred by then.
 */
export const all = <const T extends Iterable<AnyEffect> | Readonly<Record<string, AnyEffect>>>(
  queries: T,
  options?: AllOptions
): From<Results<T>, Effect.Error<Members<T>>, Effect.Services<Members<T>>> => {
  if (Predicate.isIterable(queries)) return typed(new Fork(queries, itself, options))
  const keys = Object.keys(queries)
  const toRecord = (results: Array<unknown>): object => Object.fromEntries(keys.map((key, i) => [key, results[i]]))
  return typed(new MapValue(new Fork(Object.values(queries), itself, options), toRecord))
}

/** Runs a query for each item, as `all` does, and gives the results in the order of the items. */
export const forEach: {
  <A, B, E, R>(
    f: (item: A, index: number) => Effect.Effect<B, E, R>,
    options?: AllOptions
  ): (items: Iterable<A>) => From<Array<B>, E, R>
  <A, B, E, R>(
    items: Iterable<A>,
    f: (item: A, index: number) => Effect.Effect<B, E, R>,
    options?: AllOptions
  ): From<Array<B>, E, R>
} = Function.dual(
  (args) => typeof args[1] === "function",
  (items: Iterable<unknown>, f: (item: unknown, index: number) => AnyEffect, options?: AllOptions) =>
    new Fork(items, f, options)
)

/** Runs a query for each item, whichever fail, and gives the results and the errors apart, as `Effect.partition` does. */
export const partition: {
  <A, B, E, R>(
    f: (item: A, index: number) => Effect.Effect<B, E, R>,
    options?: AllOptions
  ): (items: Iterable<A>) => From<[passes: Array<B>, fails: Array<E>], never, R>
  <A, B, E, R>(
    items: Iterable<A>,
    f: (item: A, index: number) => Effect.Effect<B, E, R>,
    options?: AllOptions
  ): From<[passes: Array<B>, fails: Array<E>], never, R>
} = Function.dual(
  (args) => typeof args[1] === "function",
  (items: Iterable<unknown>, f: (item: unknown, index: number) => AnyEffect, options?: AllOptions) =>
    new MapValue(
      new Fork(items, (item, index) => result(f(item, index)), options),
      (results: Array<Result.Result<unknown, unknown>>) => [Arr.getSuccesses(results), Arr.getFailures(results)]
    )
)
