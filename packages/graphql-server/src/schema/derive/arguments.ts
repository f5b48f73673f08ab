import { Effect, Schema, SchemaIssue, SchemaParser } from "effect"
import {
  getNamedType,
  GraphQLError,
  type GraphQLFieldConfigArgumentMap,
  type GraphQLInputType,
  isInputObjectType
} from "graphql"
import { type HasExtensions, metaOf } from "../draft/meta.ts"
import type { DecodeArguments } from "../resolve/entryPoint.ts"
import type { InputTypes } from "./inputTypes.ts"
import { argumentSite, type Site } from "./sites.ts"

const formatIssue = SchemaIssue.makeFormatterStandardSchemaV1()

type Inputs = Readonly<Record<string, HasExtensions & { readonly type: GraphQLInputType }>>

/** A path of the Schema's keys, as the client wrote it: with fields' names, and the choice that a `@oneOf` made. */
const clientPath = (
  path: ReadonlyArray<PropertyKey>,
  fields: Inputs | undefined,
  given: unknown
): Array<PropertyKey> => {
  if (path.length === 0 || fields === undefined) return [...path]
  const values = (given ?? {}) as Record<PropertyKey, unknown>
  if (typeof path[0] === "number") return [path[0], ...clientPath(path.slice(1), fields, values[path[0]])]
  const [name, field] =
    Object.entries(fields).find(
      ([name, field]) => (metaOf(field).key ?? (name in values ? path[0] : undefined)) === path[0]
    ) ?? []
  if (field === undefined) return [...path]
  const type = getNamedType(field.type)
  const rest = metaOf(field).key === undefined ? path : path.slice(1)
  return [name!, ...clientPath(rest, isInputObjectType(type) ? type.getFields() : undefined, values[name!])]
}

const badUserInput = (issue: SchemaIssue.Issue, args: Inputs, coerced: unknown): GraphQLError => {
  const [{ message, path = [] }] = formatIssue(issue).issues
  const argumentPath = clientPath(
    path.map((segment) => (typeof segment === "object" ? segment.key : segment)),
    args,
    coerced
  )
  return new GraphQLError(`Argument "${argumentPath.join(".")}" is invalid: ${message}`, {
    extensions: { code: "BAD_USER_INPUT", argumentPath }
  })
}

/** The GraphQL arguments of a field, and their decoder. */
export const deriveArguments = (
  inputs: InputTypes,
  schemas: Schema.Struct.Fields,
  field: Site
): { readonly args: GraphQLFieldConfigArgumentMap; readonly decode: DecodeArguments } => {
  const struct = Schema.Struct(schemas)
  const { configs, adapt } = inputs.fields(struct.ast, (name) => argumentSite(field, name), "ARGUMENT_DEFINITION")
  const decode = SchemaParser.decodeUnknownEffect(struct)
  return {
    args: configs,
    decode: (coerced) => Effect.mapErrorEager(decode(adapt(coerced)), (issue) => badUserInput(issue, configs, coerced))
  }
}
