/** Scalars and enums, which inputs and outputs share. */
import { SchemaAST } from "effect"
import {
  GraphQLBoolean,
  GraphQLEnumType,
  GraphQLFloat,
  GraphQLID,
  GraphQLInt,
  type GraphQLLeafType,
  type GraphQLScalarType,
  GraphQLString
} from "graphql"
import { annotation, idAnnotation, represents, textAnnotation } from "./annotations.ts"
import { type Alternatives, alternativesOf } from "./ast.ts"
import { GraphQLDateTime } from "./dateTime.ts"
import { ownName, placeholder, type Registry, type Site } from "./registry.ts"

type AST = SchemaAST.AST

/** Whether the decoded value is an instant. It is a `DateTime` on the wire, whatever its encoding. */
export const isInstant = (ast: AST): boolean => represents(ast, "Date") || represents(ast, "DateTimeUtc")

/** The `DateTime` scalar, with its name taken. */
export const dateTimeType = (registry: Registry, site: Site): GraphQLScalarType => {
  registry.claim(GraphQLDateTime.name, site.coordinate, "scalar")
  return GraphQLDateTime
}

const scalarOf = (ast: AST): GraphQLScalarType | undefined => {
  switch (ast._tag) {
    case "String":
    case "TemplateLiteral":
    case "Enum":
      return GraphQLString
    case "Boolean":
      return GraphQLBoolean
    case "Number":
      return represents(ast, "isInt") ? GraphQLInt : GraphQLFloat
    case "Literal":
      if (typeof ast.literal === "number") return (ast.literal | 0) === ast.literal ? GraphQLInt : GraphQLFloat
      if (typeof ast.literal === "string") return GraphQLString
      return typeof ast.literal === "boolean" ? GraphQLBoolean : undefined
    default:
      return undefined
  }
}

/** The scalar or enum that the encoded side of the alternatives is, if it is one. */
export const leafType = (registry: Registry, decoded: Alternatives, site: Site): GraphQLLeafType | undefined => {
  const encoded = decoded.members.map((member) => alternativesOf(SchemaAST.toEncoded(member)))
  const members = encoded.flatMap((alternatives) => alternatives.members)
  const wrappers = [...decoded.wrappers, ...(encoded.length === 1 ? encoded[0].wrappers : [])]

  const scalars = new Set(members.map(scalarOf))
  if (scalars.has(GraphQLFloat)) scalars.delete(GraphQLInt)
  if (scalars.size !== 1 || scalars.has(undefined)) return undefined
  if (wrappers.some((node) => annotation(node, idAnnotation) === true)) return GraphQLID

  const entries = members.map(enumEntries)
  const isChoice = members.length > 1 || members[0]._tag === "Enum" || ownName(wrappers) !== undefined
  if (!isChoice || !entries.every((entry) => entry !== undefined)) return [...scalars][0]
  return enumType(registry, entries.flat(), registry.nameOf(wrappers, members[0], site), wrappers, site)
}

interface EnumEntry {
  readonly name: string
  readonly value: string | number
  readonly description?: string | undefined
}

const enumEntries = (ast: AST): ReadonlyArray<EnumEntry> | undefined => {
  if (ast._tag === "Enum") return ast.enums.map(([name, value]) => ({ name: enumValueName(name), value }))
  if (ast._tag !== "Literal" || typeof ast.literal !== "string") return undefined
  return [{ name: enumValueName(ast.literal), value: ast.literal, description: textAnnotation([ast], "description") }]
}

const enumValueName = (text: string): string => text.replace(/\W/g, "_").replace(/^(?=\d|(?:true|false|null)$)/, "_")

const enumType = (
  registry: Registry,
  entries: ReadonlyArray<EnumEntry>,
  name: string,
  wrappers: ReadonlyArray<AST>,
  site: Site
): GraphQLLeafType => {
  const values = new Map<string, EnumEntry>()
  for (const entry of entries) {
    const coordinate = `${name}.${entry.name}`
    const rival = values.get(entry.name)
    if (rival !== undefined && rival.value !== entry.value) {
      registry.fault(coordinate, `"${rival.value}" and "${entry.value}" give the same enum value. Rename one of them.`)
    }
    if (!registry.checkName(entry.name, coordinate)) return placeholder
    values.set(entry.name, entry)
  }
  const definition = [...values.values()].map(({ name, value }) => (name === value ? name : `${name} = ${value}`))
  registry.claim(name, site.coordinate, `enum { ${definition.toSorted().join(", ")} }`)
  return registry.intern("enum", name, () => {
    const configs = [...values].map(([key, { value, description }]) => [key, { value, description }])
    const description = textAnnotation(wrappers, "description")
    return new GraphQLEnumType({ name, description, values: Object.fromEntries(configs) })
  })
}
