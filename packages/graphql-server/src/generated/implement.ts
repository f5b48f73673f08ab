import { Exit, identity, Result, Schema } from "effect"
import { buildSchema, GraphQLError, type GraphQLScalarType, type GraphQLSchema } from "graphql"
import { madeWith } from "../internal/versions/validity.ts"
import { scalarType } from "../internal/versions/values.ts"
import { encoderOf } from "../schema/ast/encoding.ts"
import { contextUseOf } from "../schema/definition/contextUse.ts"
import { type Api, makeApi, type Resolver } from "../schema/definition/definition.ts"
import { jsonOfLiteral } from "../schema/derive/scalars.ts"
import { mapValues, toDraft } from "../schema/draft/draft.ts"
import { attachResolvers } from "../schema/import/sdlResolvers.ts"
import { entryPoint, jointEntryPoint } from "../schema/resolve/entryPoint.ts"
import type { Codec } from "./schemas.ts"

/** A schema as the generator found it. */
export interface Definition {
  readonly sdl: ReadonlyArray<string>
  /** Set for a schema that breaks a validation rule, and is served as it is. */
  readonly assumeValid: boolean
  /** The Schemas of the mapped scalars. */
  readonly scalars: Readonly<Record<string, Codec<unknown>>>
}

/** A brand checks nothing, so once the scalars decode, what GraphQL coerces is already the decoded arguments. */
const scalar = (schema: Codec<unknown>, name: string): GraphQLScalarType => {
  const codec = Schema.toCodecJson(schema)
  const decode = Schema.decodeUnknownResult(codec)
  const encode = encoderOf(schema.ast)
  const read = (value: unknown): unknown =>
    Result.getOrThrowWith(decode(value), ({ message }) => new GraphQLError(`This is no valid ${name}: ${message}`))
  return scalarType({
    name,
    coerceInputValue: read,
    coerceInputLiteral: (node) => read(jsonOfLiteral(node)),
    coerceOutputValue: (value) =>
      Result.getOrThrowWith(
        Result.try(() => encode(value)),
        () => new GraphQLError(`${name} cannot represent this value.`)
      )
  })
}

const field = (schema: GraphQLSchema, type: string, resolve: Resolver): object => {
  const isSubscription = type === schema.getSubscriptionType()?.name
  if (!isSubscription && type !== schema.getQueryType()?.name && type !== schema.getMutationType()?.name) {
    return entryPoint(resolve, Exit.succeed, contextUseOf(resolve, 3))
  }
  const root = entryPoint((_, args, context) => resolve(args, context), Exit.succeed, contextUseOf(resolve, 2))
  return isSubscription ? { subscribe: root, resolve: (event: unknown) => event } : root
}

type Given = Resolver | { readonly resolveAll?: Resolver } | undefined

const entryOf = (schema: GraphQLSchema, type: string, name: string, given: Given): object => {
  if (typeof given === "function") return field(schema, type, given)
  if (typeof given?.resolveAll !== "function") return {}
  const joint = { coordinate: `${type}.${name}`, resolveAll: given.resolveAll, finish: identity }
  return jointEntryPoint(joint, Exit.succeed, contextUseOf(given.resolveAll, 3))
}

/** Joins a schema and its resolvers. The generated signature has checked them, and names their services `R`. */
export const implement = <R>({ sdl, assumeValid, scalars }: Definition, resolvers: object): Api<R> =>
  makeApi({
    kind: "sealed",
    build: (faults) => {
      const schema = madeWith(assumeValid, buildSchema(sdl.join("\n"), { assumeValid }))
      const fields = mapValues(resolvers as Record<string, Record<string, Given>>, (given, type) =>
        mapValues(given, (resolver, name) => entryOf(schema, type, name, resolver))
      )
      return attachResolvers(toDraft(schema), { ...mapValues(scalars, scalar), ...fields }, faults)
    }
  })
