/** The types through which `field` checks a resolver and collects its services. */
import type { QueryRun } from "@sycorax/effect-query"
import type { Effect, Schema } from "effect"

declare const Services: unique symbol

/** A field whose resolver and arguments need the services `R`. */
export interface Field<out R> {
  readonly [Services]: R
}

/** Fields by name. */
export type Fields = Readonly<Record<string, Field<unknown>>>

/** The services that any of the fields needs. */
export type ServicesOf<F extends Fields> = F[keyof F][typeof Services]

/** What a resolver of `A` may return. A Query is an Effect. */
export type Resolved<A> = A | Effect.Effect<A, unknown, unknown> | PromiseLike<A>

type ResolverServices<Out> = Out extends Effect.Effect<unknown, unknown, infer R> ? Exclude<R, QueryRun> : never

type ArgumentServices<Args extends Schema.Struct.Fields> = Exclude<Args[keyof Args]["DecodingServices"], QueryRun>

/** What a field may declare beside its resolver. */
export interface FieldOptions<Args> {
  /** The arguments by name. They reach the resolver decoded. */
  readonly args?: Args
  /** The tagged failures that clients may see. All others are masked. */
  readonly errors?: ReadonlyArray<Schema.Constraint>
  readonly description?: string
  /** The reason why the field is deprecated. */
  readonly deprecated?: string
}

/** Declares a field of `Query` or `Mutation`. */
export interface RootFieldBuilder {
  <
    S extends Schema.Constraint,
    Resolve extends (args: Schema.Struct.Type<Args>) => Resolved<S["Type"]>,
    Args extends Schema.Struct.Fields = {}
  >(
    type: S,
    config: FieldOptions<Args> & { readonly resolve: Resolve }
  ): Field<ResolverServices<ReturnType<Resolve>> | ArgumentServices<Args>>
}

/** Declares a field of the type whose values are `Parent`. */
export interface FieldBuilder<Parent> {
  <
    S extends Schema.Constraint,
    Resolve extends (parent: Parent, args: Schema.Struct.Type<Args>) => Resolved<S["Type"]>,
    Args extends Schema.Struct.Fields = {}
  >(
    type: S,
    config: FieldOptions<Args> & { readonly resolve: Resolve }
  ): Field<ResolverServices<ReturnType<Resolve>> | ArgumentServices<Args>>
}
