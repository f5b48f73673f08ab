import { Query } from "@sycorax/effect-query"
import { identity, Result, Schema } from "effect"
import * as G from "graphql"
import { toEffect } from "../internal/results.ts"
import { madeWith } from "../internal/versions/validity.ts"
import { scalarType } from "../internal/versions/values.ts"
import { encoderOf } from "../schema/ast/encoding.ts"
import { contextUseOf } from "../schema/definition/contextUse.ts"
import { type Api, makeApi, type Resolver } from "../schema/definition/definition.ts"
import { jsonOfLiteral } from "../schema/derive/scalars.ts"
import { mapValues, toDraft } from "../schema/draft/draft.ts"
import { membersOf } from "../schema/import/methods.ts"
import { checkDefaults } from "../schema/import/sdlDefaults.ts"
import { attachResolvers } from "../schema/import/sdlResolvers.ts"
import { entryPoint, jointEntryPoint } from "../schema/resolve/entryPoint.ts"
import { Upload } from "../Upload.ts"
import { type Ids, mappedIds, plainIds } from "./ids.ts"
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
const scalar = (schema: Codec<unknown>, name: string): G.GraphQLScalarType => {
  // A file has no JSON form: the transport puts it among the variables as it is.
  const codec = schema === Upload ? schema : Schema.toCodecJson(schema)
  const decode = Schema.decodeUnknownResult(codec)
  const encode = encoderOf(schema.ast)
  const read = (value: unknown): unknown =>
    Result.getOrThrowWith(decode(value), ({ message }) => new G.GraphQLError(`This is no valid ${name}: ${message}`))
  return scalarType({
    name,
    coerceInputValue: read,
    coerceInputLiteral: (node) => read(jsonOfLiteral(node)),
    coerceOutputValue: (value) =>
      Result.getOrThrowWith(
        Result.try(() => encode(value)),
        () => new G.GraphQLError(`${name} cannot represent this value.`)
      )
  })
}

type Field = G.GraphQLField<unknown, unknown>

/** The entry point of a field, whose resolver is called as a method of `owner`. */
const entryOf = (
  schema: G.GraphQLSchema,
  ids: Ids,
  type: G.GraphQLObjectType | G.GraphQLInterfaceType,
  field: Field,
  owner: object,
  given: unknown
): object => {
  const decode = ids.decoderOf(field)
  const encode = ids.encoderOf(field)
  if (typeof given !== "function") {
    const { resolveAll } = (given ?? {}) as { readonly resolveAll?: Resolver }
    if (typeof resolveAll !== "function") return {}
    const joint = {
      coordinate: `${type}.${field.name}`,
      resolveAll: resolveAll.bind(given),
      finish: encode ?? identity
    }
    return jointEntryPoint(joint, decode, contextUseOf(resolveAll, 3))
  }
  const isSubscription = type === schema.getSubscriptionType()
  const isRoot = isSubscription || type === schema.getQueryType() || type === schema.getMutationType()
  const method: Resolver = given.bind(owner)
  const call: Resolver = isRoot ? (_, args, context) => method(args, context) : method
  // The use of a context is read from the function as it was given, since a bound one shows no parameters.
  const use = contextUseOf(given, isRoot ? 2 : 3)
  if (isSubscription)
    return { subscribe: entryPoint(call, decode, use), resolve: encode ?? ((event: unknown) => event) }
  return entryPoint(encode ? (...all) => Query.map(toEffect(call(...all)), encode) : call, decode, use)
}

/** The entry points of a type's fields. What is given for no field is passed on, to be reported. */
const entriesOf = (schema: G.GraphQLSchema, ids: Ids, name: string, owner: object): object => {
  const type = schema.getType(name)
  if (!G.isObjectType(type) && !G.isInterfaceType(type)) return owner
  const fields = type.getFields()
  return mapValues(membersOf(owner, Object.keys(fields)), (given, key) =>
    key in fields ? entryOf(schema, ids, type, fields[key], owner, given) : given
  )
}

/** Joins a schema and its resolvers. The generated signature has checked them, and names their services `R`. */
export const implement = <R>(
  { sdl, assumeValid, scalars: { ID, ...scalars } }: Definition,
  resolvers: object
): Api<R> =>
  makeApi({
    kind: "sealed",
    build: (faults) => {
      const document = G.parse(new G.Source(sdl.join("\n"), "The generated SDL"))
      const schema = madeWith(assumeValid, G.buildASTSchema(document, { assumeValid }))
      const ids = ID === undefined ? plainIds : mappedIds(ID)
      const fields = mapValues(membersOf(resolvers, Object.keys(schema.getTypeMap())), (owner, name) =>
        entriesOf(schema, ids, name, owner as object)
      )
      const draft = attachResolvers(toDraft(schema), { ...mapValues(scalars, scalar), ...fields }, faults)
      checkDefaults(draft, document, faults)
      return ids.encodingData(draft)
    }
  })
