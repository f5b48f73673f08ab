/** The types through which `field` checks a resolver and collects its services. */
import type { QueryRun } from "@sycorax/effect-query"
import type { Context, Effect, Schema, Scope, Stream, Types } from "effect"
import type { GraphQLResolveInfo } from "graphql"
import type { DirectiveUse } from "./definition.ts"

declare const Services: unique symbol

/** A field whose resolver and arguments need the services `R`. */
export interface Field<out R> {
  readonly [Services]: R
}

/** Fields by name. */
export type Fields = Readonly<Record<string, Field<unknown>>>

/** The services that any of the fields needs. */
export type ServicesOf<F extends Fields> = F[keyof F][typeof Services]

type Eventually<A> = A | Effect.Effect<A, unknown, unknown> | PromiseLike<A>
type Many<A> = Stream.Stream<A, unknown, unknown> | AsyncIterable<A>

/** What a resolver of `A` may return. A Query is an Effect. A list may come item by item. */
export type Resolved<A> = Eventually<A | (A extends ReadonlyArray<infer Item> ? Many<Item> : never)>

/** The services that a resolver's result needs, whether it is an Effect, a Stream or an Effect of a Stream. */
export type ResultServices<Out> =
  IsUntyped<Out> extends true
    ? never
    : Out extends Effect.Effect<infer A, unknown, infer R>
      ? Exclude<R, QueryRun> | StreamServices<A>
      : StreamServices<Out extends PromiseLike<infer A> ? A : Out>

type StreamServices<Out> =
  IsUntyped<Out> extends true
    ? never
    : Out extends Stream.Stream<unknown, unknown, infer R>
      ? Exclude<R, QueryRun>
      : never

/** The result of `JSON.parse` and its like, which would otherwise pass for an Effect that needs every service. */
type IsUntyped<A> = 0 extends 1 & A ? true : false

type ArgumentServices<Args extends Schema.Struct.Fields> = Exclude<Args[keyof Args]["DecodingServices"], QueryRun>

/** The last parameter of a resolver, for code that does not use Effect. `R` is the field's `services`. */
export interface ResolverContext<in R = never> {
  readonly info: GraphQLResolveInfo
  /** Aborts when the result is no longer wanted. */
  readonly signal: AbortSignal
  /** One of the request's services. */
  readonly get: <Service>(key: Context.Key<R, Service>) => Service
  /** Runs a Query or an Effect in the request's run, where it batches. It rejects with the error. */
  readonly run: <A, E>(effect: Effect.Effect<A, E, R | QueryRun>) => Promise<A>
}

/** What a field may declare beside its resolver. */
export interface FieldOptions<Args, Key> {
  /** The arguments by name. They reach the resolver decoded. */
  readonly args?: Args
  /** The tagged failures that clients may see. All others are masked. */
  readonly errors?: ReadonlyArray<Schema.Constraint>
  /** Gives the declared errors as members of a union with the result. A string is the union's name. */
  readonly errorUnion?: boolean | string
  /** The services that the resolver reaches through its `ResolverContext`. */
  readonly services?: ReadonlyArray<Key>
  readonly description?: string
  /** The reason why the field is deprecated. */
  readonly deprecated?: string
  readonly directives?: ReadonlyArray<DirectiveUse>
}

type AnyKey = { readonly Identifier: unknown }

/** Declares a field of `Query` or `Mutation`. */
export interface RootFieldBuilder {
  <
    S extends Schema.Constraint,
    Resolve extends (
      args: Schema.Struct.Type<Args>,
      context: ResolverContext<Key["Identifier"]>
    ) => Resolved<S["Type"]>,
    Args extends Schema.Struct.Fields = {},
    Key extends AnyKey = never
  >(
    type: S,
    config: FieldOptions<Args, Key> & { readonly resolve: Resolve }
  ): Field<ResultServices<ReturnType<Resolve>> | ArgumentServices<Args> | Types.NoInfer<Key["Identifier"]>>
}

/** Declares a field of `Subscription`. The Schema is that of one event. Each subscription has a `Scope` of its own. */
export interface SubscriptionFieldBuilder {
  <
    S extends Schema.Constraint,
    Resolve extends (
      args: Schema.Struct.Type<Args>,
      context: ResolverContext<Key["Identifier"]>
    ) => Eventually<Many<S["Type"]>>,
    Args extends Schema.Struct.Fields = {},
    Key extends AnyKey = never
  >(
    type: S,
    config: Omit<FieldOptions<Args, Key>, "errorUnion"> & { readonly resolve: Resolve }
  ): Field<
    | Exclude<ResultServices<ReturnType<Resolve>>, Scope.Scope>
    | ArgumentServices<Args>
    | Types.NoInfer<Key["Identifier"]>
  >
}

/** Declares a field of the type whose values are `Parent`. */
export interface FieldBuilder<Parent> {
  <
    S extends Schema.Constraint,
    Resolve extends (
      parent: Parent,
      args: Schema.Struct.Type<Args>,
      context: ResolverContext<Key["Identifier"]>
    ) => Resolved<S["Type"]>,
    Args extends Schema.Struct.Fields = {},
    Key extends AnyKey = never
  >(
    type: S,
    config: FieldOptions<Args, Key> & { readonly resolve: Resolve }
  ): Field<ResultServices<ReturnType<Resolve>> | ArgumentServices<Args> | Types.NoInfer<Key["Identifier"]>>
}
