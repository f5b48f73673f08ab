/** The field `_entities`, with its types. */
import { Query } from "@sycorax/effect-query"
import { type Effect, Option, Predicate } from "effect"
import * as G from "graphql"
import { toEffect } from "../internal/results.ts"
import { scalarType } from "../internal/versions/values.ts"
import { jsonOfLiteral } from "../schema/derive/scalars.ts"
import type { FieldDraft } from "../schema/draft/draft.ts"
import { extensionsWith } from "../schema/draft/meta.ts"
import { sizedBy } from "../schema/draft/sizes.ts"
import { TypeNames } from "../schema/resolve/typeNames.ts"

/** As Apollo's `__resolveReference`. */
export type ResolveReference = (representation: unknown, context: unknown, info: G.GraphQLResolveInfo) => unknown

const typeNames = new TypeNames()

const typeNameOf = (representation: unknown): unknown =>
  Predicate.isObject(representation) ? representation["__typename"] : undefined

const notAnEntity = (typeName: unknown): G.GraphQLError =>
  new G.GraphQLError(
    typeof typeName === "string"
      ? `"${typeName}" is not an entity that this subgraph resolves.`
      : 'A representation must be an object with a "__typename".',
    { extensions: { code: "BAD_USER_INPUT" } }
  )

export interface Entities {
  readonly field: FieldDraft
  readonly types: ReadonlyArray<G.GraphQLNamedType>
}

export const entitiesOf = (
  members: ReadonlyArray<G.GraphQLObjectType>,
  resolvers: ReadonlyMap<string, ResolveReference>
): Entities => {
  const any = scalarType({
    name: "_Any",
    coerceInputValue: (value) => value,
    coerceInputLiteral: jsonOfLiteral
  })
  const union = new G.GraphQLUnionType({
    name: "_Entity",
    types: members,
    resolveType: (value, context, info) => {
      const type = info.schema.getType(typeNames.of(value)!)
      return G.isInterfaceType(type)
        ? (type.resolveType ?? G.defaultTypeResolver)(value, context, info, type)
        : type?.name
    }
  })
  const find = (
    representation: unknown,
    context: unknown,
    info: G.GraphQLResolveInfo
  ): Effect.Effect<unknown, unknown, unknown> =>
    Query.suspend(() => {
      const typeName = typeNameOf(representation)
      const resolve = resolvers.get(typeName as string)
      if (resolve === undefined) throw notAnEntity(typeName)
      return Query.map(toEffect(resolve(representation, context, info)), (result) => {
        const found = (Option.isOption(result) ? Option.getOrNull(result) : result) ?? null
        if (found === null || found instanceof Error) return found
        if (typeof found === "object") return typeNames.as(typeName as string, found)
        throw new TypeError(`The entity "${typeName}" must be an object, but its resolver gave a ${typeof found}.`)
      })
    })
  const field: FieldDraft = {
    type: new G.GraphQLNonNull(new G.GraphQLList(union)),
    args: { representations: { type: new G.GraphQLNonNull(new G.GraphQLList(new G.GraphQLNonNull(any))) } },
    // Each item is a query of its own: together they batch, and one failure takes only its own place.
    resolve: (_, args, context, info) =>
      (args.representations as ReadonlyArray<unknown>).map((representation) => find(representation, context, info)),
    extensions: extensionsWith({
      unlisted: [sizedBy("representations")],
      membersFor: ({ representations }) =>
        new Set(Array.from((representations ?? []) as ReadonlyArray<unknown>, typeNameOf))
    })
  }
  return { field, types: [any, union] }
}
