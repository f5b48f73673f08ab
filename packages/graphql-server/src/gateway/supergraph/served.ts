/** The part of a supergraph that clients see. */
import * as G from "graphql"
import type { Specs } from "./specs.ts"

/** Leaves out what is `@inaccessible` and what is there for the gateway. The directives of cost get their usual names. */
export const servedPart = (document: G.DocumentNode, { standardName, isMachinery }: Specs): G.DocumentNode => {
  const isInaccessible = (node: G.ASTNode): boolean =>
    "directives" in node && (node.directives ?? []).some(({ name }) => standardName(name.value) === "inaccessible")
  const isOfType = (node: G.ASTNode): node is G.TypeDefinitionNode | G.TypeExtensionNode =>
    G.isTypeDefinitionNode(node) || G.isTypeExtensionNode(node)
  const hidden = new Set(
    document.definitions
      .filter(isOfType)
      .filter((node) => isInaccessible(node) || isMachinery(node.name.value, "type"))
      .map(({ name }) => name.value)
  )
  return G.visit(document, {
    enter: (node, key) => {
      if (isOfType(node)) return hidden.has(node.name.value) ? null : undefined
      // In a list, the name of a type is an interface that is implemented or a member of a union.
      if (node.kind === G.Kind.NAMED_TYPE)
        return typeof key === "number" && hidden.has(node.name.value) ? null : undefined
      if (node.kind === G.Kind.OPERATION_TYPE_DEFINITION) return hidden.has(node.type.name.value) ? null : undefined
      if (node.kind !== G.Kind.DIRECTIVE && node.kind !== G.Kind.DIRECTIVE_DEFINITION)
        return isInaccessible(node) ? null : undefined
      if (isMachinery(node.name.value, "directive")) return null
      const value = standardName(node.name.value) ?? node.name.value
      return value === node.name.value ? undefined : { ...node, name: { ...node.name, value } }
    }
  })
}
