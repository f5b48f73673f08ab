/** `@cacheControl`, with Apollo's rules, for the `Cache-Control` header. */
import { Effect, Schema } from "effect"
import { getNamedType, type GraphQLObjectType, isAbstractType, isCompositeType } from "graphql"
import * as Directive from "../Directive.ts"
import * as Wrapper from "../Wrapper.ts"
import { perField } from "./shared.ts"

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

const least = (ages: ReadonlyArray<number | undefined>): number | undefined =>
  ages.reduce((a, b) => (a === undefined || b === undefined ? (a ?? b) : Math.min(a, b)), undefined)

/** What the directives say of one field. */
interface Rule {
  /** From the field, or else from the type that it returns. */
  readonly maxAge: number | undefined
  /** From the interfaces that declare the field. It can only shorten the age. */
  readonly cap: number
  readonly isPrivate: boolean
  readonly inheritsMaxAge: boolean
  readonly isAbstract: boolean
}

const ruleOf = perField(({ parentType, definition }): Rule => {
  const declarations = Directive.declarationsOf(parentType, definition)
  const type = getNamedType(definition.type)
  const own = declarations.flatMap(({ field }) => directive.read(field))
  const ofType = directive.read(type)
  const ofInterfaces = declarations.slice(1).flatMap(({ parent }) => directive.read(parent))
  return {
    maxAge: least(own.map(({ maxAge }) => maxAge)) ?? ofType[0]?.maxAge,
    cap: least(ofInterfaces.map(({ maxAge }) => maxAge)) ?? Infinity,
    isPrivate: [...own, ...ofType, ...ofInterfaces].some(({ scope }) => scope === "PRIVATE"),
    inheritsMaxAge: [...own, ...ofType].some(({ inheritMaxAge }) => inheritMaxAge) || !isCompositeType(type),
    isAbstract: isAbstractType(type)
  }
})

const typeHints = new WeakMap<GraphQLObjectType, Hint>()

const hintOf = (type: GraphQLObjectType): Hint =>
  typeHints.get(type) ?? typeHints.set(type, directive.read(type)[0] ?? {}).get(type)!

interface Policy {
  readonly maxAge: number
  readonly isPrivate: boolean
  /** Some field at the top has no age of its own. At the root, there is none to inherit. */
  readonly inherits: boolean
  /** The least age on the types that the object at the top may have, and whether any of them needs the default. */
  readonly ageOfTypes: number
  readonly hasAgelessType: boolean
}

const strictest = (policies: ReadonlyArray<Policy>): Policy => ({
  maxAge: least(policies.map(({ maxAge }) => maxAge)) ?? Infinity,
  isPrivate: policies.some(({ isPrivate }) => isPrivate),
  inherits: policies.some(({ inherits }) => inherits),
  ageOfTypes: least(policies.map(({ ageOfTypes }) => ageOfTypes)) ?? Infinity,
  hasAgelessType: policies.some(({ hasAgelessType }) => hasAgelessType)
})

const unconstrained = strictest([])

const headerFor = (operation: Wrapper.Operation, defaultMaxAge: number): string => {
  const policy = operation.fold<Policy>({
    field: (field, beneath = unconstrained) => {
      const { maxAge, cap, isPrivate, inheritsMaxAge, isAbstract } = ruleOf(field, operation.schema)
      const ofMembers = isAbstract ? beneath.ageOfTypes : Infinity
      const isAgeless = maxAge === undefined && (ofMembers === Infinity || beneath.hasAgelessType)
      const own = maxAge ?? (isAgeless && !inheritsMaxAge ? defaultMaxAge : Infinity)
      return {
        ...unconstrained,
        maxAge: Math.min(own, ofMembers, cap, beneath.maxAge),
        isPrivate: isPrivate || beneath.isPrivate,
        inherits: isAgeless && field.definition.name !== "__typename"
      }
    },
    object: (type, fields) => {
      const { maxAge, scope, inheritMaxAge } = hintOf(type)
      return {
        ...fields,
        isPrivate: fields.isPrivate || scope === "PRIVATE",
        ageOfTypes: maxAge ?? Infinity,
        hasAgelessType: maxAge === undefined && !inheritMaxAge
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
        Wrapper.failuresOf(response).length > 0
          ? Wrapper.withHttp(response, { headers: { "cache-control": "no-store" } })
          : response
      ),
    execute: (operation, next) =>
      Effect.map(next, (response) => {
        const isCacheable = operation.type === "query" && !Wrapper.isStreamed(response)
        const value = isCacheable ? headerFor(operation, options?.defaultMaxAge ?? 0) : "no-store"
        return Wrapper.withHttp(response, { headers: { "cache-control": value } })
      })
  })
