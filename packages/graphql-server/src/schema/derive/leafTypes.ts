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
import { type Alternatives, alternativesOf, flattenedInto } from "../ast/ast.ts"
import { ownName } from "../ast/names.ts"
import { isHidden } from "../ast/secrets.ts"
import { ours, oursOn, represents, textAnnotation, usesOn } from "../definition/annotations.ts"
import type { DirectiveUse } from "../definition/directives.ts"
import { extensionsWith } from "../draft/meta.ts"
import type { Registry } from "./registry.ts"
import { json, jsonScalar, type KnownScalar, knownScalar, uuid } from "./scalars.ts"
import { placeholder, type Site } from "./sites.ts"

type AST = SchemaAST.AST

/** The scalar for one of Effect's own types, with its name taken. */
export const effectScalar = (
  registry: Registry,
  { members, wrappers }: Alternatives,
  site: Site
): KnownScalar | undefined => {
  const known = members.length === 1 && !ours(wrappers, "id") ? knownScalar(members[0]) : undefined
  if (known !== undefined) registry.claim(known.type.name, site.coordinate, "scalar")
  return known
}

/** The scalar that the alternatives have been made, or that they are encoded as. Its values are the encoded side. */
export const customScalar = (
  registry: Registry,
  { members, wrappers }: Alternatives,
  site: Site
): GraphQLScalarType | undefined => {
  const only = members.length === 1 ? members[0] : undefined
  const nodes = [...wrappers, ...(only?.encoding ?? []).map((link) => link.to)]
  const marked = nodes.find((node) => oursOn(node, "scalar"))
  const implied =
    only === undefined || ours(nodes, "id")
      ? undefined
      : represents(only, "isUUID")
        ? uuid
        : represents(only, "Json") || represents(only, "MutableJson")
          ? json
          : undefined
  const options = marked ? oursOn(marked, "scalar") : implied
  if (options === undefined) return undefined
  if (!registry.checkName(options.name, site.coordinate)) return placeholder
  registry.claim(options.name, site.coordinate, "custom scalar")
  const directives = registry.directives.place(marked && usesOn(nodes), "SCALAR", options.name)
  return registry.intern("scalar", options.name, () =>
    jsonScalar({ ...options, extensions: extensionsWith({ directives }) })
  )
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
  if (ours(wrappers, "id")) return GraphQLID

  const entries = members.map(enumEntries)
  const isChoice = members.length > 1 || members[0]._tag === "Enum" || ownName(wrappers) !== undefined
  if (!isChoice || !entries.every((entry) => entry !== undefined)) return [...scalars][0]
  return enumType(registry, entries.flat(), registry.nameOf(wrappers, members[0], site), wrappers, site)
}

interface EnumEntry {
  readonly name: string
  readonly value: string | number
  readonly description?: string | undefined
  readonly deprecationReason?: string | undefined
  readonly uses?: ReadonlyArray<DirectiveUse> | undefined
}

const enumEntries = (ast: AST): ReadonlyArray<EnumEntry> | undefined => {
  if (ast._tag === "Enum") return ast.enums.map(([name, value]) => ({ name: enumValueName(name), value }))
  if (ast._tag !== "Literal" || typeof ast.literal !== "string") return undefined
  if (isHidden(ast)) return []
  return [
    {
      name: oursOn(ast, "name") ?? enumValueName(ast.literal),
      value: ast.literal,
      description: textAnnotation([ast], "description"),
      deprecationReason: oursOn(ast, "deprecated"),
      uses: usesOn([ast])
    }
  ]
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
  const configs = Array.from(values.values(), ({ name: key, uses, ...config }) => {
    const directives = registry.directives.place(uses, "ENUM_VALUE", `${name}.${key}`)
    return [key, { ...config, extensions: extensionsWith({ directives }) }]
  })
  const own = wrappers.flatMap(flattenedInto).filter((node) => node._tag !== "Literal")
  const directives = registry.directives.place(usesOn(own), "ENUM", name)
  return registry.intern("enum", name, () => {
    const description = textAnnotation(wrappers, "description")
    return new GraphQLEnumType({
      name,
      description,
      values: Object.fromEntries(configs),
      extensions: extensionsWith({ directives })
    })
  })
}
