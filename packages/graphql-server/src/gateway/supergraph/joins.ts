import * as G from "graphql"
import { argumentsOf } from "../../internal/directiveUses.ts"
import { directivesOn } from "../../schema/draft/meta.ts"

/** What a supergraph says of an element: the arguments of each `@join__graph`, `@join__type` or `@join__field` on it. */
export const joinsOn = (
  kind: "graph" | "type" | "field",
  element: Parameters<typeof directivesOn>[0] | undefined
): Array<Record<string, unknown>> =>
  directivesOn(element ?? {})
    .filter((use) => use.name.value === `join__${kind}`)
    .map(argumentsOf)

/** What a field `@requires`, in any subgraph, on its type or on an interface of it. */
export const requiredBy = (type: G.GraphQLObjectType, field: string): G.SelectionSetNode | undefined => {
  const required = [type, ...type.getInterfaces()]
    .flatMap((owner) => joinsOn("field", owner.getFields()[field]))
    .flatMap(({ requires }) => requires ?? [])
  if (required.length === 0) return undefined
  const [operation] = G.parse(`{ ${required.join(" ")} }`, { noLocation: true }).definitions
  return (operation as G.OperationDefinitionNode).selectionSet
}
