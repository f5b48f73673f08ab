/** A field's declared errors as members of a union, beside its result. */
import { Query } from "@sycorax/effect-query"
import { type Effect, Exit } from "effect"
import {
  getNullableType,
  type GraphQLObjectType,
  GraphQLNonNull,
  type GraphQLOutputType,
  GraphQLString,
  GraphQLUnionType,
  isNonNullType,
  isObjectType,
  isUnionType
} from "graphql"
import { type DeclaredError, messageOf } from "./declaredErrors.ts"
import { extensionsWith } from "./meta.ts"
import type { OutputTypes } from "./outputTypes.ts"
import type { Registry, Site } from "./registry.ts"
import { type Resolver, toEffect } from "./resolvers.ts"

const typeName = Symbol("typeName")

/** Wraps a resolver whose results have been presented, and whose thrown errors are failures. */
export const deriveErrorUnion = (
  { registry, outputs }: { readonly registry: Registry; readonly outputs: OutputTypes },
  field: { readonly type: GraphQLOutputType; readonly resolve: Resolver },
  declared: ReadonlyArray<DeclaredError>,
  name: string,
  site: Site
): { readonly type: GraphQLOutputType; readonly resolve: Resolver } => {
  const result = getNullableType(field.type)
  const isBare = isObjectType(result) || isUnionType(result)
  const successes: ReadonlyArray<GraphQLObjectType> = isUnionType(result)
    ? result.getTypes()
    : [isObjectType(result) ? result : outputs.named(`${name.replace(/Result$/, "")}Success`)]
  if (!isBare) {
    registry.claim(successes[0].name, site.coordinate, `type { value: ${field.type} }`)
    outputs.fieldsOf(successes[0].name).set("value", { type: field.type, extensions: extensionsWith({ key: "value" }) })
  }
  const failures = declared.map((error) => ({ error, type: outputs.object([error.ast], site) }))
  registry.defer(site, () => {
    for (const { type } of failures) {
      const fields = outputs.fieldsOf(type.name)
      if (!fields.has("message"))
        fields.set("message", {
          type: new GraphQLNonNull(GraphQLString),
          resolve: messageOf,
          extensions: extensionsWith({ origin: messageOf })
        })
    }
  })

  const types = [...new Set([...successes, ...failures.map(({ type }) => type)])]
  registry.claim(name, site.coordinate, `union ${types.map(String).toSorted().join(" | ")}`)
  const union = registry.intern(
    "union",
    name,
    () =>
      new GraphQLUnionType({
        name,
        types,
        resolveType: (value, context, info, abstract) =>
          value[typeName] ??
          (isUnionType(result) ? result.resolveType!(value, context, info, abstract) : successes[0].name)
      })
  )

  const asData = (failure: unknown): Effect.Effect<unknown, unknown> => {
    const match = failures.find(({ error }) => error.is(failure))
    // A copy, because to an executor an Error is never data.
    return match
      ? Exit.succeed({ ...(failure as object), message: messageOf(failure), [typeName]: match.type.name })
      : Exit.fail(failure)
  }
  return {
    type: isBare && !isNonNullType(field.type) ? union : new GraphQLNonNull(union),
    resolve: (parent, args, context) => {
      const value = toEffect(field.resolve(parent, args, context))
      return Query.catch(isBare ? value : Query.map(value, (value) => ({ value })), asData)
    }
  }
}
