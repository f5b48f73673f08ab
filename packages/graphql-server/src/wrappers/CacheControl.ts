/** `@cacheControl`, with Apollo's rules, for the `Cache-Control` header. */
import { Effect, Schema } from "effect"
import { getNamedType, isCompositeType } from "graphql"
import * as Directive from "../Directive.ts"
import * as Wrapper from "../Wrapper.ts"
import { declarationsOf, perField } from "./shared.ts"

/** The arguments of `@cacheControl`. */
export interface Hint {
  /** In seconds. */
  readonly maxAge?: number | undefined
  readonly scope?: "PUBLIC" | "PRIVATE" | undefined
  /** Keeps the default from a field that returns an object, so that its parent's `maxAge` holds. */
  readonly inheritMaxAge?: boolean | undefined
}

/** `@cacheControl(maxAge, scope, inheritMaxAge)`. What a field's does not say is taken from the type that it returns. */
export const directive: Directive.Directive<Hint> = Directive.make("cacheControl", {
  locations: ["FIELD_DEFINITION", "OBJECT", "INTERFACE", "UNION"],
  args: {
    maxAge: Schema.optional(Schema.Int),
    scope: Schema.optional(Schema.Literals(["PUBLIC", "PRIVATE"]).annotate({ identifier: "CacheControlScope" })),
    inheritMaxAge: Schema.optional(Schema.Boolean)
  }
})

const hintOf = perField(({ parentType, definition }): Hint => {
  const [own] = declarationsOf(parentType, definition).flatMap(directive.read)
  const [ofType] = directive.read(getNamedType(definition.type))
  return {
    maxAge: own?.maxAge ?? ofType?.maxAge,
    // A private member of a union must not end up in a shared cache, though no field returns that very type.
    scope: own?.scope ?? ofType?.scope ?? directive.read(parentType)[0]?.scope,
    inheritMaxAge: own?.inheritMaxAge || ofType?.inheritMaxAge || !isCompositeType(getNamedType(definition.type))
  }
})

interface Policy {
  readonly maxAge: number
  readonly isPrivate: boolean
  /** Some field at the top has no age of its own. At the root, there is none to inherit. */
  readonly inherits: boolean
}

const strictest = (policies: ReadonlyArray<Policy>): Policy => ({
  maxAge: policies.reduce((least, { maxAge }) => Math.min(least, maxAge), Infinity),
  isPrivate: policies.some(({ isPrivate }) => isPrivate),
  inherits: policies.some(({ inherits }) => inherits)
})

const headerFor = (operation: Wrapper.Operation, defaultMaxAge: number): string => {
  const policy = operation.fold<Policy>({
    field: (field, beneath = strictest([])) => {
      const { maxAge, scope, inheritMaxAge } = hintOf(field, operation.schema)
      return {
        maxAge: Math.min(maxAge ?? (inheritMaxAge ? Infinity : defaultMaxAge), beneath.maxAge),
        isPrivate: scope === "PRIVATE" || beneath.isPrivate,
        inherits: maxAge === undefined && field.definition.name !== "__typename"
      }
    },
    all: strictest,
    any: strictest
  })
  const maxAge = policy.inherits ? Math.min(policy.maxAge, defaultMaxAge) : policy.maxAge
  return maxAge > 0 && maxAge < Infinity ? `max-age=${maxAge}, ${policy.isPrivate ? "private" : "public"}` : "no-store"
}

/**
 * Sets `Cache-Control` by the strictest hint among the selected fields. Root fields, and fields that return objects,
 * have `defaultMaxAge` (0) unless a hint says otherwise. Mutations, errors and streams are `no-store`.
 */
export const header = (options?: { readonly defaultMaxAge?: number | undefined }): Wrapper.Wrapper =>
  Wrapper.make({
    request: (request, next) =>
      Effect.map(next(request), (response) =>
        response.errors ? Wrapper.withHttp(response, { headers: { "cache-control": "no-store" } }) : response
      ),
    execute: (operation, next) =>
      Effect.map(next, (response) => {
        const isCacheable = operation.type === "query" && !Wrapper.isStreamed(response)
        const value = isCacheable ? headerFor(operation, options?.defaultMaxAge ?? 0) : "no-store"
        return Wrapper.withHttp(response, { headers: { "cache-control": value } })
      })
  })
