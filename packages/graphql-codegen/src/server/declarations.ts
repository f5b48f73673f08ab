/** For each named type: its TypeScript type, its Schema and the signatures of its resolvers. */
import * as G from "graphql"
import { doc, identifier, key, quote } from "../emit/text.ts"
import { findUse, type Reference, type References } from "./references.ts"

type Field = G.GraphQLField<unknown, unknown>

export const block = (lines: ReadonlyArray<string>, separator = ""): string =>
  lines.length === 0 ? "{}" : `{\n${lines.join(`${separator}\n`)}\n}`

const alternatives = (types: ReadonlyArray<string>): string =>
  types.length === 0 ? " never" : types.map((type) => `\n  | ${type}`).join("")

const declare = (type: G.GraphQLNamedType, declaration: string, make: string, parts: string): string => {
  const id = identifier(type.name)
  return `${doc(type)}export ${declaration}\nexport const ${id}: $.Codec<${id}> = $.${make}(${quote(type.name)}, () => ${parts})`
}

interface Property extends Reference {
  readonly name: string
  readonly comment: string
  readonly isOptional: boolean
}

const signature = ({ name, type, isOptional }: Property): string =>
  `readonly ${key(name)}${isOptional ? "?" : ""}: ${type}`

const schemas = (properties: ReadonlyArray<Property>): string => {
  const lines = properties.map(
    ({ name, schema, isOptional }) => `  ${key(name)}: ${isOptional ? `$Schema.optionalKey(${schema})` : schema}`
  )
  return `(${block(lines, ",")})`
}

const struct = (type: G.GraphQLNamedType, properties: ReadonlyArray<Property>): string => {
  const body = block(properties.map((property) => `${property.comment}  ${signature(property)}`))
  return declare(type, `interface ${identifier(type.name)} ${body}`, "struct", schemas(properties))
}

/** An input as a resolver sees it, which is after its default has been applied. */
const input = (place: G.GraphQLArgument | G.GraphQLInputField, reference: Reference, indent = "  "): Property => ({
  ...reference,
  name: place.name,
  comment: doc(place, indent),
  isOptional: !G.isNonNullType(place.type) && place.default === undefined && place.defaultValue === undefined
})

export const declareLeaf = (type: G.GraphQLLeafType, mapped: string | undefined): string => {
  const id = identifier(type.name)
  const schema = G.isEnumType(type)
    ? `$Schema.Literals([${type
        .getValues()
        .map(({ name }) => quote(name))
        .join(", ")}])`
    : (mapped ?? "$Schema.Unknown")
  return `${doc(type)}export const ${id} = ${schema}\nexport type ${id} = typeof ${id}.Type`
}

export const declareAbstract = (type: G.GraphQLAbstractType, schema: G.GraphQLSchema): string => {
  const names = schema.getPossibleTypes(type).map(({ name }) => name)
  const members = names.map((name) => `(${identifier(name)} & { readonly __typename: ${quote(name)} })`)
  const declaration = `type ${identifier(type.name)} =${alternatives(members)}`
  return declare(type, declaration, "union", `[${names.map(identifier).join(", ")}]`)
}

export const declareInput = (type: G.GraphQLInputObjectType, references: References): string => {
  const properties = Object.values(type.getFields()).map((field) =>
    input(field, references.to(field, [], type.isOneOf))
  )
  if (!type.isOneOf) return struct(type, properties)
  const choices = properties.map((property) => ({ ...property, isOptional: false }))
  const members = choices.map((choice) => {
    const keys = choices.map((other) => (other === choice ? choice : { ...other, type: "never", isOptional: true }))
    return `{ ${keys.map(signature).join("; ")} }`
  })
  return declare(type, `type ${identifier(type.name)} =${alternatives(members)}`, "oneOf", schemas(choices))
}

const inheritedBy = (type: G.GraphQLObjectType, field: Field): Array<Field> =>
  type.getInterfaces().flatMap((implemented) => implemented.getFields()[field.name] ?? [])

/** With `true`, a field may have a `resolveAll` in place of a function. */
export const allParameter = "<$All extends boolean = false>"

export const isRoot = (type: G.GraphQLObjectType, schema: G.GraphQLSchema): boolean =>
  [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()].includes(type)

/** The fields that have resolvers. The others are data. */
export const resolvedFields = (type: G.GraphQLObjectType, schema: G.GraphQLSchema): Array<Field> =>
  Object.values(type.getFields()).filter(
    (field) => isRoot(type, schema) || field.args.length > 0 || findUse([field, ...inheritedBy(type, field)], "lazy")
  )

const resolver = (type: G.GraphQLObjectType, field: Field, schema: G.GraphQLSchema, references: References): string => {
  const inherited = inheritedBy(type, field)
  const args = field.args.map((arg) => {
    const same = inherited.flatMap((other) => other.args.filter(({ name }) => name === arg.name))
    const property = input(arg, references.to(arg, same), "    ")
    return `${property.comment}    ${signature(property)}\n`
  })
  const head =
    type === schema.getSubscriptionType()
      ? "SubscriptionResolver<"
      : isRoot(type, schema)
        ? "RootResolver<"
        : `Resolver<${identifier(type.name)}, `
  const parameters = args.length === 0 ? "{}" : `{\n${args.join("")}  }`
  return `${doc(field, "  ")}  readonly ${key(field.name)}: $.${head}${parameters}, ${references.to(field, inherited).type}${isRoot(type, schema) ? "" : ", $All"}>`
}

export const declareObject = (type: G.GraphQLObjectType, schema: G.GraphQLSchema, references: References): string => {
  const resolved = resolvedFields(type, schema)
  const tag = quote(type.name)
  const data = struct(type, [
    { name: "__typename", type: tag, schema: `$Schema.Literal(${tag})`, comment: "", isOptional: true },
    ...Object.values(type.getFields())
      .filter((field) => !resolved.includes(field))
      .map((field) => ({
        ...references.to(field, inheritedBy(type, field)),
        name: field.name,
        comment: doc(field, "  "),
        isOptional: false
      }))
  ])
  if (resolved.length === 0) return data
  const signatures = resolved.map((field) => resolver(type, field, schema, references))
  return `${data}\nexport interface ${type.name}$Resolvers${isRoot(type, schema) ? "" : allParameter} ${block(signatures)}`
}
