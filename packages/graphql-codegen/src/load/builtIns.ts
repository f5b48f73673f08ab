/** What a schema has without saying so: GraphQL's own definitions, and the scalars that its server provides. */
import * as G from "graphql"

const kinds = new Map<string, string>([
  ...G.specifiedScalarTypes.map(({ name }) => [name, "Scalar"] as const),
  ...G.introspectionTypes.map((type) => [type.name, G.isEnumType(type) ? "Enum" : "Object"] as const)
])

export const isBuiltInType = (name: string): boolean => kinds.has(name)

/** Whether the node spells out one of GraphQL's own types or directives, as many exported schemas do. */
export const restatesBuiltIn = (node: G.DefinitionNode): boolean =>
  node.kind === G.Kind.DIRECTIVE_DEFINITION
    ? G.specifiedDirectives.some(({ name }) => name === node.name.value)
    : (G.isTypeDefinitionNode(node) || G.isTypeExtensionNode(node)) &&
      node.kind.startsWith(`${kinds.get(node.name.value)}Type`)

/** The fields of introspection, which some exports list among a type's own. */
export const metaFields: ReadonlyArray<string> = ["__schema", "__type", "__typename"]

/** AWS AppSync provides these, and a schema for it does not declare them. */
export const appSyncScalars: ReadonlyArray<string> = [
  "AWSDate",
  "AWSDateTime",
  "AWSEmail",
  "AWSIPAddress",
  "AWSJSON",
  "AWSPhone",
  "AWSTime",
  "AWSTimestamp",
  "AWSURL"
]
