/** Wraps a user's resolver in what its field needs and nothing more, since this runs for every value. */
import { Query } from "@sycorax/effect-query"
import { Cause, Context, Effect, Exit, Predicate } from "effect"
import type { GraphQLFieldResolver, GraphQLResolveInfo } from "graphql"
import type { DecodeArguments } from "./arguments.ts"
import type { ResolverContext } from "./Field.ts"
import type { Present } from "./outputTypes.ts"

/** A resolver with its types erased. */
export type Resolver = (parent: unknown, args: unknown, context?: ResolverContext<unknown>) => unknown

type AnyEffect = Effect.Effect<unknown, unknown, unknown>

const noArguments = Object.freeze({})

/** Applies `present` to the result, whenever and however it arrives. */
export const presenting =
  (resolve: Resolver, present: Present): Resolver =>
  (parent, args, context) => {
    const result = resolve(parent, args, context)
    if (result instanceof Error) return result
    if (Effect.isEffect(result)) return Query.map(result, present)
    return Predicate.isPromiseLike(result)
      ? result.then((value) => (value instanceof Error ? value : present(value)))
      : present(result)
  }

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

export const toEffect = (result: unknown): AnyEffect => {
  if (result instanceof Error) return Exit.die(result)
  if (Effect.isEffect(result)) return result
  return Predicate.isPromiseLike(result)
    ? Effect.flatMap(
        Effect.promise(() => result),
        toEffect
      )
    : Exit.succeed(result)
}

/** Calls the resolver on a fiber, which makes it a task of the run and lets it be interrupted. */
const callWithContext = (resolve: Resolver, parent: unknown, args: unknown, info: GraphQLResolveInfo): AnyEffect =>
  Effect.withFiber(({ context }) => {
    const controller = new AbortController()
    const { signal } = controller
    const services = context as Context.Context<unknown>
    const result = resolve(parent, args, {
      info,
      signal,
      get: (key) => Context.getUnsafe(services, key),
      run: (effect) => Effect.runPromiseWith(services)(Query.run(effect as Effect.Effect<never>), { signal })
    })
    return Effect.onInterrupt(toEffect(result), () => Effect.sync(() => controller.abort()))
  })

/** The executor's entry point for a field. With arguments, it decodes them once for a whole column of parents. */
export const entryPoint = (
  resolve: Resolver,
  decode: DecodeArguments | undefined,
  takesContext: boolean
): GraphQLFieldResolver<unknown, unknown> => {
  if (takesContext) {
    return (parent, coerced, _, info) =>
      Query.flatMap(decode?.(coerced) ?? Exit.succeed(noArguments), (args) =>
        callWithContext(resolve, parent, args, info)
      )
  }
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
