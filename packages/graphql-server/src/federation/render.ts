/** A subgraph's SDL: what is served, without what federation itself has added. */
import * as G from "graphql"
import { printUses, render } from "../schema/build/render.ts"
import { operations } from "../schema/draft/draft.ts"
import { directivesOn } from "../schema/draft/meta.ts"
import { costInCode, mark } from "./directives.ts"
import { importedCost } from "./linking.ts"

const addedTypes = new Set(["_Any", "_Entity", "_Service", "link__Import", "link__Purpose"])
const addedFields = new Set(["_entities", "_service"])

const withoutAdditions = (schema: G.GraphQLSchema, node: G.DefinitionNode): G.DefinitionNode | undefined => {
  if (node.kind === G.Kind.DIRECTIVE_DEFINITION) return node.description?.value === mark ? undefined : node
  if (!G.isTypeDefinitionNode(node) || addedTypes.has(node.name.value)) return undefined
  const type = schema.getType(node.name.value)!
  if (node.kind === G.Kind.OBJECT_TYPE_DEFINITION && type === schema.getQueryType()) {
    const fields = node.fields!.filter(({ name }) => !addedFields.has(name.value))
    return fields.length === 0 ? undefined : { ...node, fields }
  }
  const wasExtension = type.astNode && "wasExtension" in type.astNode
  return wasExtension ? ({ ...node, kind: node.kind.replace("Definition", "Extension") } as G.DefinitionNode) : node
}

/** All subgraphs must have one name for federation's `@cost`, so the API's own, which no router reads, gives way. */
const withImportedCost = (schema: G.GraphQLSchema, document: G.DocumentNode): G.DocumentNode => {
  const imported = importedCost(directivesOn(schema))
  if (imported === undefined || !schema.getDirective(costInCode)) return document
  const names = new Map([[costInCode, imported]])
  if (schema.getDirective(imported)?.description !== mark) names.set(imported, `local__${imported}`)
  const rename = <Node extends { readonly name: G.NameNode }>(node: Node): Node | undefined =>
    names.has(node.name.value) ? { ...node, name: { ...node.name, value: names.get(node.name.value)! } } : undefined
  return G.visit(document, { Directive: { leave: rename }, DirectiveDefinition: { leave: rename } })
}

const print = (schema: G.GraphQLSchema): string => {
  const all = withImportedCost(schema, G.parse(render(schema))).definitions
  const definitions = all.flatMap((node) => withoutAdditions(schema, node) ?? [])
  const hasQuery = Object.keys(schema.getQueryType()!.getFields()).some((name) => !addedFields.has(name))
  const roots = operations
    .filter((operation) => schema.getRootType(operation) && (hasQuery || operation !== "query"))
    .map((operation) => `  ${operation}: ${schema.getRootType(operation)}\n`)
  const body = roots.length > 0 ? ` {\n${roots.join("")}}` : ""
  const description = all.find((node) => node.kind === G.Kind.SCHEMA_DEFINITION)?.description
  // A schema's definition must have a query root, but its extension need not.
  const opening = hasQuery ? `${description ? `${G.print(description)}\n` : ""}schema` : "extend schema"
  const rest = `${printUses(schema)}${body}`
  return [...(rest === "" ? [] : [opening + rest]), ...definitions.map((node) => G.print(node))].join("\n\n")
}

const rendered = new WeakMap<G.GraphQLSchema, string>()

export const renderSubgraph = (schema: G.GraphQLSchema): string => {
  if (!rendered.has(schema)) rendered.set(schema, print(schema))
  return rendered.get(schema)!
}
