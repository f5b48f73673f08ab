import { SchemaAST } from "effect"
import { represents } from "./annotations.ts"
import { alternativesOf } from "./ast.ts"

type AST = SchemaAST.AST

export const isRedacted = (ast: AST): boolean =>
  alternativesOf(SchemaAST.toType(ast)).members.some((member) =>
    member._tag === "Declaration" && represents(member, "Option")
      ? isRedacted(member.typeParameters[0])
      : represents(member, "Redacted")
  )

const partsOf = (ast: AST): ReadonlyArray<AST> => {
  switch (ast._tag) {
    case "Declaration":
      return ast.typeParameters
    case "Objects":
      return [...ast.propertySignatures, ...ast.indexSignatures].map(({ type }) => type)
    case "Arrays":
      return [...ast.elements, ...ast.rest]
    case "Union":
      return ast.types
    case "Suspend":
      return [ast.thunk()]
    default:
      return []
  }
}

/** Whether a Redacted value is anywhere inside, where encoding would reveal it. */
export const holdsRedacted = (ast: AST): boolean => {
  const reached = new Set([ast])
  for (const node of reached) {
    if (represents(node, "Redacted")) return true
    // A suspension may make new nodes for ever, and what it repeats has been seen by then.
    if (reached.size < 10_000) for (const part of partsOf(node)) reached.add(part)
  }
  return false
}
