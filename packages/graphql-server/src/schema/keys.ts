/** What the annotations of a key say about its field. Inputs and outputs both ask. */
import type { SchemaAST } from "effect"
import { getNamedType, type GraphQLType, isSpecifiedScalarType } from "graphql"
import { type Annotations, ours, oursOn } from "./annotations.ts"
import { alternativesOf, type Property } from "./ast.ts"
import type { DirectiveUse } from "./definition.ts"
import { describeKey } from "./descriptions.ts"

const onKey = <Key extends keyof Annotations>(ast: SchemaAST.AST, key: Key): Annotations[Key] | undefined =>
  alternativesOf(ast)
    .wrappers.map((node) => node.context?.annotations?.[`sycorax/${key}`] as Annotations[Key])
    .find((value) => value !== undefined)

/** A type cannot be deprecated, and one that is hidden hides its fields, so these count wherever they are put. */
const anywhere = <Key extends "hidden" | "deprecated">(ast: SchemaAST.AST, key: Key): Annotations[Key] | undefined =>
  onKey(ast, key) ?? ours(alternativesOf(ast).wrappers, key)

export const isHidden = (ast: SchemaAST.AST): boolean => anywhere(ast, "hidden") === true

export const nameOfKey = ({ ast, name }: Property): string => onKey(ast, "name") ?? name

export const aboutKey = (
  ast: SchemaAST.AST,
  type: GraphQLType
): {
  readonly description: string | undefined
  readonly deprecationReason: string | undefined
  readonly uses: ReadonlyArray<DirectiveUse> | undefined
} => {
  const { wrappers } = alternativesOf(ast)
  // Directives on a named type belong to the type; on anything else, to the field.
  const unnamed = isSpecifiedScalarType(getNamedType(type))
    ? wrappers
    : wrappers.filter((node) => node._tag === "Arrays")
  return {
    description: describeKey(ast, type),
    deprecationReason: anywhere(ast, "deprecated"),
    uses:
      onKey(ast, "directives") ?? unnamed.map((node) => oursOn(node, "directives")).find((uses) => uses !== undefined)
  }
}
