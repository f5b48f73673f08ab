import { Effect, Schema, SchemaIssue, SchemaParser } from "effect"
import { GraphQLError, type GraphQLFieldConfigArgumentMap } from "graphql"
import type { InputTypes } from "./inputTypes.ts"
import { argumentSite, type Site } from "./registry.ts"

/** Decodes the arguments of a field. Unless a Schema has effects of its own, the result is already an Exit. */
export type DecodeArguments = (coerced: unknown) => Effect.Effect<unknown, GraphQLError, unknown>

const formatIssue = SchemaIssue.makeFormatterStandardSchemaV1()

const badUserInput = (issue: SchemaIssue.Issue): GraphQLError => {
  const [{ message, path = [] }] = formatIssue(issue).issues
  const argumentPath = path.map((segment) => (typeof segment === "object" ? segment.key : segment))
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
  const { configs, adapt } = inputs.fields(struct.ast, (name) => argumentSite(field, name))
  const decode = SchemaParser.decodeUnknownEffect(struct)
  return { args: configs, decode: (coerced) => Effect.mapErrorEager(decode(adapt(coerced)), badUserInput) }
}
