/** A field's declared errors as members of a union, beside its result. */
import { Query } from "@sycorax/effect-query"
import {
  getNullableType,
  GraphQLNonNull,
  type GraphQLObjectType,
  type GraphQLOutputType,
  GraphQLString,
  GraphQLUnionType,
  isNonNullType,
  isObjectType,
  isUnionType
} from "graphql"
import { toEffect } from "../../internal/results.ts"
import { propertiesOf } from "../ast/ast.ts"
import { isSecretKey } from "../ast/secrets.ts"
import type { Resolver } from "../definition/definition.ts"
import { extensionsWith } from "../draft/meta.ts"
import { type DeclaredError, matchOf } from "./declaredErrors.ts"
import type { OutputTypes } from "./outputTypes.ts"
import type { Registry } from "./registry.ts"
import type { Site } from "./sites.ts"

const typeName = Symbol("typeName")

const messageOf = (data: unknown): unknown => (data as { readonly message: string }).message

export interface ErrorUnion {
  readonly type: GraphQLOutputType
  readonly resolve: Resolver
  readonly failureAsData?: (failure: unknown) => unknown
}

/**
 * Wraps a resolver whose results have been presented, and whose thrown errors are failures. It still fails, as wrappers
 * and transactions must see; only the executor turns the failure into data.
 */
export const deriveErrorUnion = (
  { registry, outputs }: { readonly registry: Registry; readonly outputs: OutputTypes },
  field: { readonly type: GraphQLOutputType; readonly resolve: Resolver },
  declared: ReadonlyArray<DeclaredError>,
  name: string,
  site: Site
): ErrorUnion => {
  const result = getNullableType(field.type)
  const isBare = isObjectType(result) || isUnionType(result)
  const successes: ReadonlyArray<GraphQLObjectType> = isUnionType(result)
    ? result.getTypes()
    : [isObjectType(result) ? result : outputs.objects.named(`${name.replace(/Result$/, "")}Success`)]
  if (!isBare) {
    registry.claim(successes[0].name, site.coordinate, `type { value: ${field.type} }`)
    outputs.objects
      .fieldsOf(successes[0].name)
      .set("value", { type: field.type, extensions: extensionsWith({ key: "value" }) })
  }
  const failures = declared.map((error) => ({ error, type: outputs.objects.object([error.ast], site) }))
  registry.defer(site, () => {
    for (const { type } of failures) {
      const fields = outputs.objects.fieldsOf(type.name)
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
        // The result's own union is flattened into this one, which so takes its directives.
        extensions: isUnionType(result) ? result.extensions : undefined,
        resolveType: (value, context, info, abstract) =>
          value[typeName] ??
          (isUnionType(result) ? result.resolveType!(value, context, info, abstract) : successes[0].name)
      })
  )

  return {
    type: isBare && !isNonNullType(field.type) ? union : new GraphQLNonNull(union),
    resolve: isBare
      ? field.resolve
      : (parent, args, context) => Query.map(toEffect(field.resolve(parent, args, context)), (value) => ({ value })),
    failureAsData: (failure) => {
      const error = matchOf(declared, failure)
      if (error === undefined) return undefined
      // A copy, because to an executor an Error is never data. Keys such as `cause` are not enumerable on one.
      const keys = propertiesOf(error.ast)
        .filter((property) => !isSecretKey(error.ast, property))
        .map(({ key }) => [key, Reflect.get(failure as object, key)])
      const data = { ...(failure as object), ...Object.fromEntries(keys) }
      const message =
        keys.some(([key]) => key === "message") && data.message !== "" ? data.message : error.messageOf(failure)
      return { ...data, message, [typeName]: failures[declared.indexOf(error)].type.name }
    }
  }
}
