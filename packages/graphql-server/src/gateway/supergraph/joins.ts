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
