/** One spelling for what SDL can say in several ways, so that no output depends on how its input was written. */
import * as G from "graphql"
import { metaFields } from "./builtIns.ts"

const rootNames = { query: "Query", mutation: "Mutation", subscription: "Subscription" }

/** A block string, unless that would change the text. */
const description = (node: G.StringValueNode): G.StringValueNode => {
  const block = { ...node, block: true }
  const isKept =
    !/[^\P{Cc}\t\n]/u.test(node.value) && (G.parseValue(G.print(block)) as G.StringValueNode).value === node.value
  return { ...node, block: isKept }
}

const directive = (node: G.DirectiveNode): G.DirectiveNode => {
  const [first, ...others] = node.arguments ?? []
  if (!["deprecated", "specifiedBy"].includes(node.name.value) || others.length > 0) return node
  if (first?.value.kind !== G.Kind.STRING) return node
  const isImplied = first.name.value === "reason" && first.value.value === G.DEFAULT_DEPRECATION_REASON
  return { ...node, arguments: isImplied ? [] : [{ ...first, value: { ...first.value, block: false } }] }
}

/** Leaves out what says nothing: empty descriptions, and the fields of introspection. */
export const withoutBlanks = (document: G.DocumentNode): G.DocumentNode =>
  G.visit(document, {
    FieldDefinition: ({ name }) => (metaFields.includes(name.value) ? null : undefined),
    StringValue: ({ value }, key) => (key === "description" && value.trim() === "" ? null : undefined)
  })

/** The text of a document that has one definition for each name. `schema` is what was built from it. */
export const printDocument = (document: G.DocumentNode, schema: G.GraphQLSchema): string => {
  const operations = Object.values(G.OperationTypeNode)
  const hasUsualRoots = operations.every(
    (operation) => (schema.getRootType(operation) ?? undefined) === schema.getType(rootNames[operation])
  )
  const respelt = G.visit(document, {
    SchemaDefinition: {
      leave: (node) => {
        if (hasUsualRoots && !node.description && !node.directives?.length) return null
        const rank = ({ operation }: G.OperationTypeDefinitionNode): number => operations.indexOf(operation)
        return { ...node, operationTypes: node.operationTypes.toSorted((a, b) => rank(a) - rank(b)) }
      }
    },
    Directive: { leave: directive },
    StringValue: { leave: (node, key) => (key === "description" ? description(node) : undefined) }
  })
  return `${G.print(respelt)}\n`
}
