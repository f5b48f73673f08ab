import type { SchemaAST } from "effect"
import { ours, textAnnotation } from "../definition/annotations.ts"
import { literalAt } from "./ast.ts"
import { type Variant, variantOf } from "./models.ts"

const lastSegment = (name: unknown): string | undefined =>
  typeof name === "string" ? name.split(/[/.]/).at(-1) : undefined

const suffixes: Record<Variant["name"], string> = {
  json: "",
  jsonCreate: "Create",
  jsonUpdate: "Update",
  select: "Row",
  insert: "RowInsert",
  update: "RowUpdate"
}

const givenName = (nodes: ReadonlyArray<SchemaAST.AST>): string | undefined =>
  lastSegment(ours(nodes, "name") ?? textAnnotation(nodes, "identifier"))

const tagName = (nodes: ReadonlyArray<SchemaAST.AST>): string | undefined =>
  lastSegment(literalAt(nodes.at(-1)!, "_tag"))

/** The name that a Schema states: its `name`, or the last segment of its identifier, or else its `_tag`. */
export const statedName = (nodes: ReadonlyArray<SchemaAST.AST>): string | undefined =>
  givenName(nodes) ?? tagName(nodes)

/** The same, or for a variant of a Model one that is made of the Model's. */
export const ownName = (nodes: ReadonlyArray<SchemaAST.AST>): string | undefined => {
  const variant = variantOf(nodes.at(-1)!)
  if (variant === undefined) return statedName(nodes)
  return (
    givenName(nodes) ??
    (variant.name === "json" ? tagName(nodes) : undefined) ??
    lastSegment(variant.model) + suffixes[variant.name]
  )
}
