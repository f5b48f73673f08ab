import type { SchemaAST } from "effect"
import { getNamedType, type GraphQLType, isScalarType } from "graphql"
import { alternativesOf } from "../ast/ast.ts"
import { textAnnotation } from "../definition/annotations.ts"

/** The description of a key: its own, or else that of its Schema, unless that already describes a named type. */
export const describeKey = (ast: SchemaAST.AST, type: GraphQLType): string | undefined => {
  const { wrappers } = alternativesOf(ast)
  const ofKey = wrappers.map((node) => node.context?.annotations?.description).find((text) => text !== undefined)
  const ownNodes = isScalarType(getNamedType(type))
    ? wrappers
    : wrappers.filter((node) => node._tag === "Arrays" || node !== wrappers.at(-1))
  return ofKey ?? textAnnotation(ownNodes, "description")
}

/** Says why a Schema has no GraphQL form, and what to use instead. */
export const explainUnsupported = (members: ReadonlyArray<SchemaAST.AST>): string => {
  if (members.length === 0) return "A Schema that holds no value has no GraphQL form. Use Schema.Boolean."
  if (members.length > 1) {
    return "A union must hold only structs and classes, only string literals, or only one kind of scalar. Wrap each member in a tagged struct."
  }
  switch (members[0]._tag) {
    case "Objects":
      return "A record has no GraphQL form. Use an array of structs, each with a key and a value, or Scalar.make."
    case "Arrays":
      return "A tuple has no GraphQL form. Use a struct, or an array with one type of item."
    default: {
      const representation = members[0].annotations?.representation as { id?: string } | undefined
      const kind = representation?.id?.split("/").at(-1) ?? members[0]._tag
      return `This Schema (${kind}) has no GraphQL form. Use one that encodes to a string, a number or a boolean, describe the value with a struct, or make it a scalar with Scalar.make.`
    }
  }
}
