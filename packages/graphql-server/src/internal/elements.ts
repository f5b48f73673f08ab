import * as G from "graphql"

export const isBuiltIn = (type: G.GraphQLNamedType): boolean =>
  G.isIntrospectionType(type) || G.isSpecifiedScalarType(type)

export interface HasExtensions {
  readonly extensions?: { readonly [name: string]: unknown } | null | undefined
}

/** Anything in a schema that directives can be used on. */
export interface SchemaElement extends HasExtensions {
  readonly astNode?: { readonly directives?: ReadonlyArray<G.ConstDirectiveNode> | undefined } | null | undefined
  readonly extensionASTNodes?: ReadonlyArray<NonNullable<SchemaElement["astNode"]>> | null | undefined
}

export interface Located {
  readonly coordinate: string
  readonly location: `${G.DirectiveLocation}`
  readonly element: SchemaElement
}

const argumentsOf = (owner: string, args: ReadonlyArray<G.GraphQLArgument>): Array<Located> =>
  args.map((arg) => ({ coordinate: `${owner}(${arg.name}:)`, location: "ARGUMENT_DEFINITION", element: arg }))

/** A type or a directive, and everything in it that directives can be used on. */
export const elementsOf = (definition: G.GraphQLNamedType | G.GraphQLDirective): Array<Located> => {
  const at = (location: Located["location"], member?: SchemaElement & { readonly name: string }): Located => ({
    coordinate: member === undefined ? String(definition) : `${definition}.${member.name}`,
    location,
    element: member ?? definition
  })
  if (G.isDirective(definition))
    return [at("DIRECTIVE_DEFINITION"), ...argumentsOf(String(definition), definition.args)]
  if (G.isScalarType(definition)) return [at("SCALAR")]
  if (G.isUnionType(definition)) return [at("UNION")]
  if (G.isEnumType(definition)) return [at("ENUM"), ...definition.getValues().map((value) => at("ENUM_VALUE", value))]
  if (G.isInputObjectType(definition))
    return [
      at("INPUT_OBJECT"),
      ...Object.values(definition.getFields()).map((field) => at("INPUT_FIELD_DEFINITION", field))
    ]
  const fields = Object.values(definition.getFields()).flatMap((field) => [
    at("FIELD_DEFINITION", field),
    ...argumentsOf(`${definition}.${field.name}`, field.args)
  ])
  return [at(G.isObjectType(definition) ? "OBJECT" : "INTERFACE"), ...fields]
}

export const allElements = (schema: G.GraphQLSchema): Array<Located> => [
  { coordinate: "schema", location: "SCHEMA", element: schema },
  ...schema
    .getDirectives()
    .filter((directive) => !G.isSpecifiedDirective(directive))
    .flatMap(elementsOf),
  ...Object.values(schema.getTypeMap())
    .filter((type) => !isBuiltIn(type))
    .flatMap(elementsOf)
]
