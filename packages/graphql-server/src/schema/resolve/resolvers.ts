/** Wraps a user's resolver in what its field needs and nothing more, since this runs for every value. */
import { Query } from "@sycorax/effect-query"
import { Effect, Exit, Predicate } from "effect"
import type { AnyEffect } from "../../internal/results.ts"
import type { Resolver } from "../definition/definition.ts"

/** Turns a decoded value into the one that the executor completes. */
export type Present = (value: unknown) => unknown

/** Applies `present` to a result, whenever and however it arrives. */
export const presentResult = (result: unknown, present: Present): unknown => {
  if (typeof result !== "object" || result === null) return present(result)
  if (result instanceof Error) return result
  if (Effect.isEffect(result)) return Query.map(result, present)
  return Predicate.isPromiseLike(result) ? result.then((value) => presentResult(value, present)) : present(result)
}

export const presenting =
  (resolve: Resolver, present: Present): Resolver =>
  (parent, args, context) =>
    presentResult(resolve(parent, args, context), present)

/** Code without Effect has no failure channel, so a declared error that it throws, rejects with or returns counts. */
export const failingWith = (resolve: Resolver, isDeclared: (error: unknown) => boolean): Resolver => {
  const thrown = (error: unknown): AnyEffect => {
    if (isDeclared(error)) return Exit.fail(error)
    throw error
  }
  const returned = (result: unknown): unknown =>
    result instanceof Error && isDeclared(result) ? Exit.fail(result) : result
  return (parent, args, context) => {
    try {
      const result = resolve(parent, args, context)
      return Predicate.isPromiseLike(result) ? result.then(returned, thrown) : returned(result)
    } catch (error) {
      return thrown(error)
    }
  }
}
