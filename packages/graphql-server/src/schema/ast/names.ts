import type { SchemaAST } from "effect"
import { ours, textAnnotation } from "../definition/annotations.ts"
import { literalAt } from "./ast.ts"

/** The name that a Schema gives itself: its `name`, or the last segment of its identifier, or else its `_tag`. */
export const ownName = (nodes: ReadonlyArray<SchemaAST.AST>): string | undefined => {
  const name = ours(nodes, "name") ?? textAnnotation(nodes, "identifier") ?? literalAt(nodes.at(-1)!, "_tag")
  return typeof name === "string" ? name.split(/[/.]/).at(-1) : undefined
}
