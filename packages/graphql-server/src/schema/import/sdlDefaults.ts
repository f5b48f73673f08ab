import * as G from "graphql"
import { allElements } from "../../internal/elements.ts"
import { faultsOfLiteral } from "../../internal/versions/values.ts"
import { type Draft, fromDraft } from "../draft/draft.ts"
import type { Faults } from "../draft/faults.ts"

const placeOf = ({ loc }: G.ASTNode): string =>
  loc === undefined ? "" : ` at ${loc.source.name}:${loc.startToken.line}:${loc.startToken.column}`

/**
 * Reports each default in the document that does not fit its type, which graphql 16 would drop without a word. The
 * draft must have its scalars, since they decide what fits.
 */
export const checkDefaults = (draft: Draft, document: G.DocumentNode, faults: Faults): void => {
  const literals = new Map<unknown, G.ConstValueNode>()
  G.visit(document, {
    InputValueDefinition: (node) => void (node.defaultValue && literals.set(node, node.defaultValue))
  })
  if (literals.size === 0) return
  const inputs = allElements(fromDraft(draft)).flatMap(({ coordinate, location, element }) =>
    location === "ARGUMENT_DEFINITION" || location === "INPUT_FIELD_DEFINITION"
      ? { coordinate, input: element as G.GraphQLInputField }
      : []
  )
  // No value fits an output type, and that fault is reported with the whole schema's.
  if (!inputs.every(({ input }) => G.isInputType(input.type))) return
  for (const { coordinate, input } of inputs) {
    const literal = literals.get(input.astNode)
    if (literal === undefined) continue
    const found = faultsOfLiteral(literal, input.type)
    if (found.length > 0)
      faults.add(coordinate, `The default${placeOf(literal)} does not fit its type. ${found.join(" ")}`)
  }
}
