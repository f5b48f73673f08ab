/** The types through which `field` checks a resolver and collects its services. */
import type { QueryRun } from "@sycorax/effect-query"
import type { Context, Effect, Exit, Result, Schema, Scope, Stream, Types } from "effect"
import type { GraphQLError, GraphQLResolveInfo } from "graphql"
import type { DirectiveUse } from "./directives.ts"

declare const Services: unique symbol

/** A field whose resolver and arguments need the services `R`. */
export interface Field<out R> {
  readonly [Services]: R
}

/** Fields by name. */
export type Fields = Readonly<Record<string, Field<unknown>>>

/** The services that any of the fields needs. */
export type ServicesOf<F extends Fields> = F[keyof F][typeof Services]

type Eventually<A, E = unknown> = A | Effect.Effect<A, E, unknown> | PromiseLike<A>
type Many<A, E = unknown> = Stream.Stream<A, E, unknown> | AsyncIterable<A>

/** What a resolver of `A` may return. A Query is an Effect. A list may come item by item. */
export type Resolved<A, E = unknown> = Eventually<A | (A extends ReadonlyArray<infer Item> ? Many<Item, E> : never), E>

/** What a `resolveAll` of `A` may return: one result for each parent, in their order. One of them may fail alone. */
export type ResolvedAll<A, E = unknown> = Eventually<ReadonlyArray<A | Exit.Exit<A, E> | Result.Result<A, E>>, E>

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

type AnyErrors = ReadonlyArray<Schema.Constraint>

/** What a field may declare beside its resolver. */
export interface FieldOptions<Args, Key, Errors = AnyErrors> {
  /** The arguments by name. They reach the resolver decoded. */
  readonly args?: Args
  /** The tagged failures that clients may see. All others are masked. */
  readonly errors?: Errors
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

/**
 * Note [Inferring the result]
 *
 * Only what a resolver returns is inferred from it. Its parameters are then known beforehand, so they reach the body of
 * an `Effect.fn`, where they would be `any` if the type of the whole function were inferred. At that moment a field
 * without `args` has `never` for them, which must not show either.
 */
type Rest<Args extends Schema.Struct.Fields, Key extends AnyKey> = [
  args: Decoded<Args>,
  context: NoInfer<ResolverContext<Key["Identifier"]>>
]

type Decoded<Args extends Schema.Struct.Fields> = NoInfer<[Args] extends [never] ? {} : Schema.Struct.Type<Args>>

type Needs<Args extends Schema.Struct.Fields, Key extends AnyKey, Verdict> =
  | ArgumentServices<Args>
  | Types.NoInfer<Key["Identifier"]>
  | ResultServices<Verdict>

/** What a resolver may fail with: anything, or if `Strict` only what a client would be shown. */
type Failure<Strict, Errors extends AnyErrors> = Strict extends true ? Errors[number]["Type"] | GraphQLError : unknown

interface DeclareRoot<Strict> {
  <
    S extends Schema.Constraint,
    Out extends Resolved<S["Type"], Failure<Strict, Errors>>,
    Args extends Schema.Struct.Fields = {},
    Key extends AnyKey = never,
    Errors extends AnyErrors = [],
    Verdict extends Eventually<boolean, Failure<Strict, Errors>> = never
  >(
    type: S,
    config: FieldOptions<Args, Key, Errors> & {
      /** Asked before the resolver. Unless it gives true, the field fails with the code `FORBIDDEN`. */
      readonly guard?: (args: Decoded<Args>) => Verdict
      readonly resolve: (...parameters: Rest<Args, Key>) => Out
    }
  ): Field<ResultServices<Out> | Needs<Args, Key, Verdict>>
}

interface DeclareSubscription<Strict> {
  <
    S extends Schema.Constraint,
    Out extends Eventually<Many<S["Type"], Failure<Strict, Errors>>, Failure<Strict, Errors>>,
    Args extends Schema.Struct.Fields = {},
    Key extends AnyKey = never,
    Errors extends AnyErrors = [],
    Verdict extends Eventually<boolean, Failure<Strict, Errors>> = never
  >(
    type: S,
    config: Omit<FieldOptions<Args, Key, Errors>, "errorUnion"> & {
      /** Asked once, before the resolver. Unless it gives true, the subscription is refused with the code `FORBIDDEN`. */
      readonly guard?: (args: Decoded<Args>) => Verdict
      readonly resolve: (...parameters: Rest<Args, Key>) => Out
    }
  ): Field<Exclude<ResultServices<Out>, Scope.Scope> | Needs<Args, Key, Verdict>>
}

interface Declare<Parent, Strict> {
  <
    S extends Schema.Constraint,
    Out extends Resolved<S["Type"], Failure<Strict, Errors>> = never,
    Args extends Schema.Struct.Fields = {},
    Key extends AnyKey = never,
    All extends ResolvedAll<S["Type"], Failure<Strict, Errors>> = never,
    Errors extends AnyErrors = [],
    Verdict extends Eventually<boolean, Failure<Strict, Errors>> = never
  >(
    type: S,
    config: FieldOptions<Args, Key, Errors> & {
      /** Asked about each parent before the resolver, and batched like one. Unless it gives true, the field fails with the code `FORBIDDEN`. */
      readonly guard?: (parent: Parent, args: Decoded<Args>) => Verdict
    } & (
        | { readonly resolve: (parent: Parent, ...parameters: Rest<Args, Key>) => Out; readonly resolveAll?: never }
        | {
            readonly resolveAll: (parents: ReadonlyArray<Parent>, ...parameters: Rest<Args, Key>) => All
            readonly resolve?: never
          }
      )
  ): Field<ResultServices<Out> | ResultServices<All> | Needs<Args, Key, Verdict>>
}

/** Declares a field of `Query` or `Mutation`. */
export interface RootFieldBuilder extends DeclareRoot<false> {
  /** The same, but a failure that is neither in `errors` nor a `GraphQLError` is a compile error. */
  readonly strict: DeclareRoot<true>
}

/** Declares a field of `Subscription`. The Schema is that of one event. Each subscription has a `Scope` of its own. */
export interface SubscriptionFieldBuilder extends DeclareSubscription<false> {
  /** The same, but a failure that is neither in `errors` nor a `GraphQLError` is a compile error. */
  readonly strict: DeclareSubscription<true>
}

/** Declares a field of the type whose values are `Parent`. It has `resolve` for one parent, or `resolveAll` for many. */
export interface FieldBuilder<Parent> extends Declare<Parent, false> {
  /** The same, but a failure that is neither in `errors` nor a `GraphQLError` is a compile error. */
  readonly strict: Declare<Parent, true>
}
