/** The directives of demand control, `@cost(weight:)` and `@listSize`: their names in a schema, and what they refer to. */
import { Predicate } from "effect"
import * as G from "graphql"
import { argumentsOf } from "./directiveUses.ts"
import type { SchemaElement } from "./elements.ts"
import { coerceInputLiteral } from "./versions/values.ts"

interface Notes {
  readonly unlisted?: ReadonlyArray<{ readonly field: SchemaElement }> | undefined
}

/** The same argument in interfaces that have been excluded. */
export const unlistedOf = (arg: G.GraphQLArgument): ReadonlyArray<SchemaElement> =>
  (arg.extensions.sycorax as Notes | undefined)?.unlisted?.map(({ field }) => field) ?? []

/** GraphQL takes one value for a list of one. */
export const stringsOf = (value: unknown): Array<string> => [value].flat().filter((item) => typeof item === "string")

/** The names that one of the two may have, given the directives on the schema itself, where a `@link` may alias it. */
export const namesOf = (uses: ReadonlyArray<G.ConstDirectiveNode>, name: "cost" | "listSize"): ReadonlySet<string> => {
  const linked = uses.flatMap((use) => {
    const link = use.name.value === "link" ? argumentsOf(use) : {}
    if (!String(link.url).startsWith("https://specs.apollo.dev/federation/")) return []
    const imports = [link.import].flat() as Array<{ readonly name?: string; readonly as?: string } | undefined>
    const aliases = imports.flatMap((entry) => (entry?.name === `@${name}` ? stringsOf(entry.as) : []))
    return [...aliases.map((alias) => alias.slice(1)), ...stringsOf(link.as).map((prefix) => `${prefix}__${name}`)]
  })
  return new Set([name, `federation__${name}`, ...linked])
}

/** Names, each of which is a member of the type of the one before. */
export type Path = ReadonlyArray<string>

/** A slicing argument is `first`, or `page.size` for a field of an input. */
export const slicingPath = (text: string): Path => text.split(".")

/** A sized field is `edges`, or `results { items }` for one further down. Text that is neither leads nowhere. */
export const sizedPaths = (text: string): Array<Path> => {
  const pathsIn = ({ selections }: G.SelectionSetNode): Array<Path> =>
    selections.flatMap((node) => {
      if (node.kind !== G.Kind.FIELD) return [[G.print(node)]]
      return (node.selectionSet ? pathsIn(node.selectionSet) : [[]]).map((rest) => [node.name.value, ...rest])
    })
  try {
    return pathsIn((G.parse(`{${text}}`).definitions[0] as G.OperationDefinitionNode).selectionSet)
  } catch {
    return [[text]]
  }
}

/** An argument or a field that a path goes through. */
export interface Step {
  readonly coordinate: string
  readonly name: string
  readonly member: G.GraphQLArgument | G.GraphQLInputField | G.GraphQLField<unknown, unknown>
}

/** The ways to follow a path from a type: none if it leads nowhere, and several through a union or an interface. */
export const routesFrom = (schema: G.GraphQLSchema, from: G.GraphQLType, [name, ...rest]: Path): Array<Array<Step>> => {
  if (name === undefined) return [[]]
  const type = G.getNamedType(from)
  return [type, ...(G.isAbstractType(type) ? schema.getPossibleTypes(type) : [])].flatMap((owner) => {
    const member = "getFields" in owner ? owner.getFields()[name] : undefined
    if (member === undefined) return []
    const step: Step = { coordinate: `${owner.name}.${name}`, name, member }
    return routesFrom(schema, member.type, rest).map((route) => [step, ...route])
  })
}

/** A field of an object type or an interface. */
export interface Site {
  readonly schema: G.GraphQLSchema
  readonly parentType: G.GraphQLNamedType
  readonly definition: G.GraphQLField<unknown, unknown>
}

/** The way to a slicing argument, if it exists. */
export const slicingRoute = ({ schema, parentType, definition }: Site, text: string): Array<Step> | undefined => {
  const [name, ...rest] = slicingPath(text)
  const member = definition.args.find((arg) => arg.name === name)
  const route = member && routesFrom(schema, member.type, rest).at(0)
  return route && [{ coordinate: `${parentType.name}.${definition.name}(${name}:)`, name, member }, ...route]
}

/** A misspelt name in a `@listSize` would count for nothing. */
export const faultsOfListSize = (site: Site, use: G.ConstDirectiveNode): Array<string> => {
  const { slicingArguments, sizedFields } = argumentsOf(use)
  const { args, type } = site.definition
  const known = args.map(({ name }) => name).join(", ") || "none"
  const says = `@${use.name.value} names the`
  return [
    ...stringsOf(slicingArguments)
      .filter((text) => slicingRoute(site, text) === undefined)
      .map((text) => `${says} slicing argument "${text}", which is no argument of this field. It has ${known}.`),
    ...stringsOf(sizedFields)
      .filter((text) => sizedPaths(text).some((path) => routesFrom(site.schema, type, path).length === 0))
      .map((text) => `${says} sized field "${text}", which is no field of "${G.getNamedType(type)}".`)
  ]
}

export const defaultOf = ({ default: given, defaultValue, type }: G.GraphQLArgument): unknown =>
  given?.literal ? coerceInputLiteral(given.literal, type) : (given?.value ?? defaultValue)

export const sizeOf = (value: unknown): number => Math.max(0, Array.isArray(value) ? value.length : Number(value) || 0)

/** The size that a path leads to in an input, if one is there. */
export const sizeAt = (input: unknown, path: Path): number | undefined => {
  if (input === undefined || input === null) return undefined
  if (path.length === 0) return sizeOf(input)
  // Each input of a list asks for its own items.
  if (Array.isArray(input)) return input.reduce<number>((total, item) => total + (sizeAt(item, path) ?? 0), 0)
  return Predicate.isObject(input) && Object.hasOwn(input, path[0]) ? sizeAt(input[path[0]], path.slice(1)) : undefined
}

/** The largest size that the defaults on the way to a slicing argument give it. */
export const defaultSize = (route: ReadonlyArray<Step>): number | undefined => {
  const path = route.map(({ name }) => name)
  const sizes = route.flatMap(
    ({ member }, i) => sizeAt(defaultOf(member as G.GraphQLArgument), path.slice(i + 1)) ?? []
  )
  return sizes.length === 0 ? undefined : Math.max(...sizes)
}
