/** Reads the directives that are used on the elements of a schema. */
import { type ConstDirectiveNode, valueFromASTUntyped } from "graphql"
import type { SchemaElement } from "./elements.ts"

/** The use of a directive, with the `attachment` of the `DirectiveUse` that it was made from. */
export type UseNode = ConstDirectiveNode & { readonly attachment?: unknown }

/** The directives that are used on an element, whether it came from SDL or from a Schema. */
export const directivesOn = (element: SchemaElement): ReadonlyArray<UseNode> => [
  ...[element.astNode, ...(element.extensionASTNodes ?? [])].flatMap((node) => node?.directives ?? []),
  ...((element.extensions?.sycorax as { readonly directives?: ReadonlyArray<UseNode> } | undefined)?.directives ?? [])
]

export const argumentsOf = (use: ConstDirectiveNode): Record<string, unknown> =>
  Object.fromEntries((use.arguments ?? []).map(({ name, value }) => [name.value, valueFromASTUntyped(value)]))
