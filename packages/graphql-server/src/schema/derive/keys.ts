/** What the annotations of a key say about its field. Inputs and outputs both ask. */
import type { SchemaAST } from "effect"
import { getNamedType, type GraphQLType, isScalarType } from "graphql"
import {
  alternativesOf,
  decodedAlternativesOf,
  flattenedInto,
  isOption,
  itemOf,
  layersOf,
  type Property,
  structOf
} from "../ast/ast.ts"
import { type Annotations, annotationsOn, ours, usesIn } from "../definition/annotations.ts"
import type { DirectiveUse } from "../definition/directives.ts"
import { describeKey } from "./descriptions.ts"

const onKey = <Key extends keyof Annotations>(ast: SchemaAST.AST, key: Key): Annotations[Key] | undefined =>
  alternativesOf(ast)
    .wrappers.map((node) => node.context?.annotations?.[`sycorax/${key}`] as Annotations[Key])
    .find((value) => value !== undefined)

export const nameOfKey = ({ ast, name }: Property): string => onKey(ast, "name") ?? name

/**
 * The directives that a Schema gives to the field whose value it describes. One on a type that the API defines belongs
 * to that type; one anywhere else on the way there belongs to the field.
 */
export const usesOfValue = (ast: SchemaAST.AST, type: GraphQLType): ReadonlyArray<DirectiveUse> => {
  const layers = layersOf(ast)
  const isOwnType = !isScalarType(getNamedType(type)) || ours(layers, "scalar") !== undefined
  const isContainer = (node: SchemaAST.AST): boolean =>
    decodedAlternativesOf(node).members.every((member) => member._tag === "Arrays" || isOption(member))
  const unnamed = isOwnType ? layers.filter(isContainer) : layers.flatMap(flattenedInto)
  return usesIn([...layers.map((node) => node.context?.annotations), ...annotationsOn(unnamed)])
}

export const aboutKey = (
  ast: SchemaAST.AST,
  type: GraphQLType
): {
  readonly description: string | undefined
  readonly deprecationReason: string | undefined
  readonly uses: ReadonlyArray<DirectiveUse>
} => ({
  description: describeKey(ast, type),
  // A type cannot be deprecated, so this counts wherever it is put.
  deprecationReason: onKey(ast, "deprecated") ?? ours(alternativesOf(ast).wrappers, "deprecated"),
  uses: usesOfValue(ast, type)
})

/** Whether a Schema can be a field without being made a scalar. */
export const hasForm = (ast: SchemaAST.AST): boolean =>
  !layersOf(ast).some(
    (node) =>
      node._tag === "Unknown" ||
      node._tag === "Any" ||
      (node._tag === "Objects" && structOf(node) === undefined) ||
      (node._tag === "Arrays" && itemOf(node) === undefined)
  )
