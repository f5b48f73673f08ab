import type { Effect, Scope, Stream } from "effect"
import type { Resolved, ResolvedAll, ResolverContext, ResultServices } from "../schema/definition/Field.ts"

/** Resolves a field of the type whose values are `Parent`. With `All`, it may do so for all the parents at once. */
export type Resolver<Parent, Args, A, All extends boolean = false> =
  | ((parent: Parent, args: Args, context: ResolverContext) => Resolved<A>)
  | (All extends true
      ? {
          readonly resolveAll: (parents: ReadonlyArray<Parent>, args: Args, context: ResolverContext) => ResolvedAll<A>
        }
      : never)

/** Resolves a field of the query or mutation root. */
export type RootResolver<Args, A> = (args: Args, context: ResolverContext) => Resolved<A>

type Events<A> = Stream.Stream<A, unknown, unknown> | AsyncIterable<A>

/** Gives the events of a field of the subscription root. */
export type SubscriptionResolver<Args, A> = (
  args: Args,
  context: ResolverContext
) => Events<A> | Effect.Effect<Events<A>, unknown, unknown> | PromiseLike<Events<A>>

type ServicesOfField<Field> = Field extends (...args: never) => infer Out
  ? ResultServices<Out>
  : Field extends { readonly resolveAll: infer All }
    ? ServicesOfField<All>
    : never

/** The services that resolvers need. Those of the type named `Subscription` are given a `Scope`. */
export type Services<Resolvers, Subscription> = {
  [Type in keyof Resolvers]: Exclude<
    ServicesOfField<Resolvers[Type][keyof Resolvers[Type]]>,
    Type extends Subscription ? Scope.Scope : never
  >
}[keyof Resolvers]
