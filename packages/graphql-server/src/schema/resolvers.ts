/** Wraps a user's resolver in what its field needs and nothing more, since this runs for every value. */
import { Query } from "@sycorax/effect-query"
import { Cause, Effect, Exit, Predicate } from "effect"
import type { GraphQLFieldResolver } from "graphql"
import type { DecodeArguments } from "./arguments.ts"
import type { ExposeError } from "./declaredErrors.ts"
import type { Present } from "./outputTypes.ts"

/** A resolver with its types erased. */
export type Resolver = (parent: unknown, args: unknown) => unknown

const noArguments = Object.freeze({})

/** Applies `present` to the result, whenever and however it arrives. */
export const presenting =
  (resolve: Resolver, present: Present): Resolver =>
  (parent, args) => {
    const result = resolve(parent, args)
    if (result instanceof Error) return result
    if (Effect.isEffect(result)) return Query.map(result, present)
    return Predicate.isPromiseLike(result) ? result.then(present) : present(result)
  }

/** Code without Effect has no failure channel, so a declared error that it throws, rejects with or returns counts. */
export const exposingThrown = (resolve: Resolver, expose: ExposeError): Resolver => {
  const rethrow = (error: unknown): never => {
    throw expose(error) ?? error
  }
  return (parent, args) => {
    try {
      const result = resolve(parent, args)
      if (result instanceof Error) return expose(result) ?? result
      return Predicate.isPromiseLike(result) ? result.then(undefined, rethrow) : result
    } catch (error) {
      return rethrow(error)
    }
  }
}

const toEffect = (result: unknown): Effect.Effect<unknown, unknown, unknown> => {
  if (Effect.isEffect(result)) return result
  if (result instanceof Error) return Effect.die(result)
  return Predicate.isPromiseLike(result) ? Effect.promise(() => result) : Query.succeed(result)
}

/** The executor's entry points for a field. With arguments, it decodes them once for a whole column of parents. */
export const entryPoints = (
  resolve: Resolver,
  decode: DecodeArguments | undefined
): GraphQLFieldResolver<unknown, unknown> => {
  if (decode === undefined) return (parent) => resolve(parent, noArguments)

  const resolveBatch = (parents: ReadonlyArray<unknown>, coerced: unknown): Array<unknown> => {
    const decoded = decode(coerced)
    if (!Exit.isExit(decoded)) {
      // A decoding in progress holds state and cannot be shared, so each further parent starts its own.
      return parents.map((parent, i) =>
        Query.flatMap(i === 0 ? decoded : decode(coerced), (args) => toEffect(resolve(parent, args)))
      )
    }
    if (Exit.isFailure(decoded)) throw Cause.squash(decoded.cause)
    return parents.map((parent) => {
      try {
        return resolve(parent, decoded.value)
      } catch (defect) {
        return defect instanceof Error ? defect : Effect.die(defect)
      }
    })
  }
  return Object.assign((parent: unknown, coerced: unknown) => resolveBatch([parent], coerced)[0], { resolveBatch })
}
