import { Effect, Exit, Predicate } from "effect"

export type AnyEffect = Effect.Effect<unknown, unknown, unknown>

/** Whatever a resolver gave, as an Effect. An Error that is returned counts as thrown, as it does in graphql-js. */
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
