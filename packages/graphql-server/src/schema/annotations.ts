import type { SchemaAST } from "effect"

/** The annotation that shows a leaf as `ID`. A brand cannot do that, as it leaves no trace in the AST. */
export const idAnnotation = "sycorax/id"

/** All annotations of a node, the latest last. `.annotate` writes to the last check when there is one. */
const annotationsOf = (ast: SchemaAST.AST): Array<Readonly<Record<string, unknown>> | undefined> => [
  ast.annotations,
  ...(ast.checks ?? []).flatMap(checkAnnotations)
]

const checkAnnotations = (check: SchemaAST.Check<unknown>): Array<Readonly<Record<string, unknown>> | undefined> =>
  check._tag === "FilterGroup" ? [...check.checks.flatMap(checkAnnotations), check.annotations] : [check.annotations]

/** The latest value of an annotation, on the node or on any of its checks. */
export const annotation = (ast: SchemaAST.AST, key: string): unknown =>
  annotationsOf(ast).findLast((annotations) => annotations?.[key] !== undefined)?.[key]

/** The first string that one of the nodes, outermost first, has under `key`. */
export const textAnnotation = (nodes: ReadonlyArray<SchemaAST.AST>, key: string): string | undefined =>
  nodes.map((node) => annotation(node, key)).find((value) => typeof value === "string")

/** Whether the node is one of Effect's own declarations, such as `Option`, or has one of its checks, such as `isInt`. */
export const represents = (ast: SchemaAST.AST, name: string): boolean =>
  annotationsOf(ast).some(
    (annotations) => (annotations?.representation as { id?: string } | undefined)?.id === `effect/schema/${name}`
  )
