/** Exported SDL may spell out what every schema has, and may leave out what its server provides. */
import * as G from "graphql"
import type { SdlPart } from "../definition/definition.ts"
import type { Draft } from "../draft/draft.ts"
import { membersOf } from "./methods.ts"

const builtInKinds = new Map<string, string>([
  ...G.specifiedScalarTypes.map(({ name }) => [name, G.Kind.SCALAR_TYPE_DEFINITION] as const),
  ...G.specifiedDirectives.map(({ name }) => [`@${name}`, G.Kind.DIRECTIVE_DEFINITION] as const),
  ...G.introspectionTypes.map(
    (type) => [type.name, G.isEnumType(type) ? G.Kind.ENUM_TYPE_DEFINITION : G.Kind.OBJECT_TYPE_DEFINITION] as const
  )
])

const metaFields = new Set(["__schema", "__type", "__typename"])

/** The name that a node defines, with an `@` for a directive. */
const definedBy = (node: G.DefinitionNode): string => {
  if (node.kind === G.Kind.DIRECTIVE_DEFINITION) return `@${node.name.value}`
  return G.isTypeDefinitionNode(node) ? node.name.value : ""
}

/** Leaves out GraphQL's own types, directives and fields, and descriptions that say nothing. */
export const withoutBuiltIns = (definitions: ReadonlyArray<G.DefinitionNode>): ReadonlyArray<G.DefinitionNode> => {
  const own = definitions.filter((node) => builtInKinds.get(definedBy(node)) !== node.kind)
  const document: G.DocumentNode = { kind: G.Kind.DOCUMENT, definitions: own }
  return G.visit(document, {
    FieldDefinition: ({ name }) => (metaFields.has(name.value) ? null : undefined),
    StringValue: ({ value }, key) => (key === "description" && value.trim() === "" ? null : undefined)
  }).definitions
}

/** What AWS AppSync provides to its schemas. */
const appSync = `
  scalar AWSDate  scalar AWSDateTime  scalar AWSEmail  scalar AWSIPAddress  scalar AWSJSON
  scalar AWSPhone  scalar AWSTime  scalar AWSTimestamp  scalar AWSURL
  directive @aws_api_key on OBJECT | FIELD_DEFINITION
  directive @aws_auth(cognito_groups: [String]) on OBJECT | FIELD_DEFINITION
  directive @aws_cognito_user_pools(cognito_groups: [String]) on OBJECT | FIELD_DEFINITION
  directive @aws_iam on OBJECT | FIELD_DEFINITION
  directive @aws_lambda on OBJECT | FIELD_DEFINITION
  directive @aws_oidc on OBJECT | FIELD_DEFINITION
  directive @aws_publish(subscriptions: [String]) on FIELD_DEFINITION
  directive @aws_subscribe(mutations: [String]) on FIELD_DEFINITION`

/** Definitions for names that are used but never declared: AppSync's, and scalars that the resolvers supply. */
export const providedFor = (
  definitions: ReadonlyArray<G.DefinitionNode>,
  base: Draft,
  parts: ReadonlyArray<SdlPart>
): Array<G.DefinitionNode> => {
  const missing = new Set<string>()
  for (const node of definitions) {
    G.visit(node, {
      NamedType: ({ name }) => void (base.types.has(name.value) || missing.add(name.value)),
      Directive: ({ name }) => void (base.directives.has(name.value) || missing.add(`@${name.value}`))
    })
  }
  for (const name of [...builtInKinds.keys(), ...definitions.map(definedBy)]) missing.delete(name)
  if (missing.size === 0) return []
  const supplied = [...missing].filter((name) =>
    parts.some(({ resolvers }) => G.isScalarType(membersOf(resolvers, [name])[name]))
  )
  const known = G.parse([appSync, ...supplied.map((name) => `scalar ${name}`)].join("\n"), { noLocation: true })
  return known.definitions.filter((node) => missing.delete(definedBy(node)))
}
