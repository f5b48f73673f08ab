import type { GraphQLResolveInfo, GraphQLScalarType } from "graphql"
import type { ResultServices } from "./Field.ts"

/** A method, so that a resolver may declare narrower parameters. SDL gives the type checker nothing to hold them to. */
interface Resolving {
  resolve(parent: unknown, args: Record<string, unknown>, context: unknown, info: GraphQLResolveInfo): unknown
}

type Resolver = Resolving["resolve"]

/**
 * Resolvers by type and field, as `Api.fromSDL` takes them. A type may also have `__resolveType` or `__isTypeOf`, an
 * enum its internal values, and a scalar is a `GraphQLScalarType`.
 */
export type Resolvers = Readonly<
  Record<
    string,
    | GraphQLScalarType
    | Readonly<
        Record<
          string,
          Resolver | { readonly resolve?: Resolver; readonly subscribe?: Resolver } | string | number | boolean
        >
      >
  >
>

type ServicesOfMember<Member> = Member extends (...args: never) => infer Out
  ? ResultServices<Out>
  : Member extends { readonly resolve: unknown } | { readonly subscribe: unknown }
    ? ServicesOfMember<Member[keyof Member]>
    : never

export type ServicesOfResolvers<R> = {
  [Type in keyof R]: R[Type] extends GraphQLScalarType ? never : ServicesOfMember<R[Type][keyof R[Type]]>
}[keyof R]
