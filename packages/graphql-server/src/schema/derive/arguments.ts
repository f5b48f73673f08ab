import { Effect, Predicate, Schema, SchemaIssue, SchemaParser } from "effect"
import {
  getNamedType,
  GraphQLError,
  type GraphQLFieldConfigArgumentMap,
  type GraphQLInputType,
  isInputObjectType
} from "graphql"
import { InvalidInput } from "../definition/InvalidInput.ts"
import type { HasExtensions } from "../../internal/elements.ts"
import { metaOf } from "../draft/meta.ts"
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

interface Found {
  readonly path: ReadonlyArray<PropertyKey>
  readonly message: string
}

const isGiven = (path: ReadonlyArray<PropertyKey>, value: unknown): boolean =>
  path.length === 0 || (Predicate.hasProperty(value, path[0]) && isGiven(path.slice(1), value[path[0]]))

/** The decoder also reports on the members of a `@oneOf` that were not chosen, whose keys the client never gave. */
const issuesOf = (issue: SchemaIssue.Issue, args: Inputs, coerced: unknown): ReadonlyArray<Found> => {
  const all = formatIssue(issue).issues.map(({ message, path = [] }) => ({
    path: clientPath(
      path.map((segment) => (typeof segment === "object" ? segment.key : segment)),
      args,
      coerced
    ),
    message
  }))
  const chosen = all.filter(({ path }) => !leavesChoice(path, args, coerced))
  return chosen.length > 0 ? chosen : all
}

/** Whether a path leads into a member of a `@oneOf` other than the one that was given. */
const leavesChoice = (path: ReadonlyArray<PropertyKey>, args: Inputs, coerced: unknown): boolean => {
  let fields: Inputs | undefined = args
  let isOneOf = false
  for (const [depth, key] of path.entries()) {
    if (typeof key !== "string") continue
    if (isOneOf && !isGiven(path.slice(0, depth + 1), coerced)) return true
    const type: unknown =
      fields !== undefined && Object.hasOwn(fields, key) ? getNamedType(fields[key].type) : undefined
    fields = isInputObjectType(type) ? type.getFields() : undefined
    isOneOf = isInputObjectType(type) && type.isOneOf
  }
  return false
}

const badUserInput = ([{ path, message }]: ReadonlyArray<Found>): GraphQLError =>
  new GraphQLError(`Argument "${path.join(".")}" is invalid: ${message}`, {
    extensions: { code: "BAD_USER_INPUT", argumentPath: path }
  })

const invalidInput = (found: ReadonlyArray<Found>): InvalidInput =>
  new InvalidInput({ issues: found.map(({ path, message }) => ({ path: path.map(String), message })) })

/** The GraphQL arguments of a field, and their decoder. It reports every issue if the field declares `InvalidInput`. */
export const deriveArguments = (
  inputs: InputTypes,
  schemas: Schema.Struct.Fields,
  field: Site,
  reportsAll: boolean
): { readonly args: GraphQLFieldConfigArgumentMap; readonly decode: DecodeArguments } => {
  const struct = Schema.Struct(schemas)
  const { configs, adapt } = inputs.fields(struct.ast, (name) => argumentSite(field, name), "ARGUMENT_DEFINITION")
  const decode = SchemaParser.decodeUnknownEffect(struct, reportsAll ? { errors: "all" } : undefined)
  const refuse = reportsAll ? invalidInput : badUserInput
  return {
    args: configs,
    decode: (coerced) =>
      Effect.mapErrorEager(decode(adapt(coerced)), (issue) => refuse(issuesOf(issue, configs, coerced)))
  }
}
