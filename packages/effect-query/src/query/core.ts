import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Function from "effect/Function"
import type { Cache } from "../internal/batching/cache.ts"
import * as node from "../internal/evaluation/node.ts"
import { runQuery } from "../internal/running/start.ts"
import type { QueryCache } from "../QueryCache.ts"
import type { QueryRun } from "../QueryRun.ts"

/**
 * An Effect that asks data sources for keys, and needs `Query.run` to batch them. Any Effect combinator works on it
 * and keeps the batching. Those of this module take any Effect too, and need no fiber, which makes them faster.
 */
export interface Query<out A, out E = never, out R = never> extends Effect.Effect<A, E, R | QueryRun> {
  readonly [node.TypeId]: typeof node.TypeId
}

/** The query made of Effects that need `R`: whether they need a run themselves makes no difference. */
export type From<A, E, R> = Query<A, E, Exclude<R, QueryRun>>

/** Gives a node its public type. This is the one boundary between the typed combinators and the untyped engine. */
export const typed = <Q extends node.AnyEffect>(effect: node.AnyEffect): Q => effect as Q

/** Whether a value is a query, rather than any other Effect. */
export const isQuery = (value: unknown): value is Query<unknown, unknown, unknown> =>
  (value as Partial<Query<unknown>> | null | undefined)?.[node.TypeId] === node.TypeId

/** Builds the query each time that it runs. */
export const suspend = <A, E, R>(make: () => Effect.Effect<A, E, R>): From<A, E, R> => typed(node.suspend(make))

/** A query that asks for nothing and gives the value. */
export const succeed = <A>(value: A): Query<A> => typed(new node.MapValue(Exit.succeed(value), Function.identity))

/** A query that asks for nothing and fails with the error. */
export const fail = <E>(error: E): Query<never, E> => typed(new node.MapValue(Exit.fail(error), Function.identity))

/** Transforms the result. */
export const map: {
  <A, B>(f: (a: A) => B): <E, R>(self: Effect.Effect<A, E, R>) => From<B, E, R>
  <A, E, R, B>(self: Effect.Effect<A, E, R>, f: (a: A) => B): From<B, E, R>
} = Function.dual(2, (self: node.AnyEffect, f: (a: unknown) => unknown) => new node.MapValue(self, f))

/** Goes on with a query that depends on the result. Its requests leave in a later batch. */
export const flatMap: {
  <A, B, E2, R2>(f: (a: A) => Effect.Effect<B, E2, R2>): <E, R>(self: Effect.Effect<A, E, R>) => From<B, E | E2, R | R2>
  <A, E, R, B, E2, R2>(self: Effect.Effect<A, E, R>, f: (a: A) => Effect.Effect<B, E2, R2>): From<B, E | E2, R | R2>
} = Function.dual(2, (self: node.AnyEffect, f: (a: unknown) => node.AnyEffect) => new node.FlatMap(self, f))

/** As `Effect.gen`. For a function that is called for many items use `Query.fn`, which costs far less per call. */
export const gen = <Yielded extends node.AnyEffect, A>(
  body: () => Generator<Yielded, A, never>
): From<A, Effect.Error<Yielded>, Effect.Services<Yielded>> => typed(new node.Generate(body, undefined, []))

/**
 * A function that returns a query, written as a generator.
 *
 * ```ts
 * const byline = Query.fn(function* (book: Book) {
 *   const author = yield* Authors.get(book.authorId)
 *   return `${book.title} by ${author.name}`
 * })
 * ```
 */
export const fn = <Args extends Array<unknown>, Yielded extends node.AnyEffect, A>(
  body: (...args: Args) => Generator<Yielded, A, never>
): ((...args: Args) => From<A, Effect.Error<Yielded>, Effect.Services<Yielded>>) => {
  const query = function (this: unknown, ...args: Args): never {
    return typed(new node.Generate(body as never, this, args))
  }
  // Callers that skip work for parameters which a function does not declare see through to the body.
  return Object.defineProperties(query, { length: { value: body.length }, toString: { value: () => body.toString() } })
}

/** Options of `Query.run`. */
export interface RunOptions {
  /**
   * How long requests wait for a task that is busy with something else, in real time. The default is 10 ms. With 0
   * they never wait; with infinity a task that waits for a lock can stop the run for good.
   */
  readonly maxWait?: Duration.Input | undefined
  /** A cache to use in place of a new one. Its entries still count only under the services that they were made under. */
  readonly cache?: QueryCache | undefined
}

// One signature, because `query.pipe(Query.run)` cannot be inferred through overloads.
/**
 * Runs a query, with a cache of its own. When it ends, all its work has ended and its finalizers have run. Inside
 * another run it joins that run, whose `maxWait` then holds.
 */
export const run: <Arg extends node.AnyEffect | RunOptions | undefined = undefined>(
  selfOrOptions?: Arg,
  options?: RunOptions
) => [Arg] extends [Effect.Effect<infer A, infer E, infer R>]
  ? Effect.Effect<A, E, Exclude<R, QueryRun>>
  : <A, E, R>(self: Effect.Effect<A, E, R>) => Effect.Effect<A, E, Exclude<R, QueryRun>> = Function.dual(
  (args) => Effect.isEffect(args[0]),
  (self: node.AnyEffect, options?: RunOptions) => runQuery(self, options?.maxWait, options?.cache as Cache | undefined)
)
