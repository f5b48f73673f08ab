import type { Schema, SchemaAST } from "effect"
import type { DirectiveUse } from "./directives.ts"

/** What can be said of a type, a key or a literal about its GraphQL form. */
export interface Annotations {
  /** The name of the type, field or enum value. */
  readonly name?: string
  /** The name of the type as an input. The default is its name with `Input` added. */
  readonly inputName?: string
  readonly description?: string
  /** The reason why a field, an argument or an enum value is deprecated. */
  readonly deprecated?: string
  /** Leaves a key, an enum value or a member of a union out of the schema. */
  readonly hidden?: boolean
  readonly directives?: ReadonlyArray<DirectiveUse>
  /** Makes an interface of a struct, a class or a union; or keeps a union of one member a union. */
  readonly kind?: "interface" | "union"
  /** The interfaces that the type implements. */
  readonly implements?: ReadonlyArray<Schema.Constraint>
}

/** What makes a Schema a custom scalar. */
export interface ScalarOptions {
  readonly name: string
  readonly description?: string | undefined
  /** The address of the scalar's specification. */
  readonly specifiedByURL?: string | undefined
}

/** With the library's own. A brand leaves no trace in the AST, so `ID` and custom scalars need marks. */
interface Marks extends Annotations {
  readonly id?: boolean
  readonly scalar?: ScalarOptions
  /** On an interface: the type of a value where that is known from elsewhere, so that the value need not show it. */
  readonly typeOf?: (value: unknown) => string | undefined
  /** On a type that any subgraph may have too. */
  readonly isShared?: boolean
}

const directivePrefix = "sycorax/directives/"

let serial = 0

/** Annotating twice adds up. Only a second use of a directive that is not repeatable takes the place of the first. */
export const toRecord = ({ description, directives = [], ...marks }: Marks): { readonly description?: string } => ({
  ...(description !== undefined && { description }),
  ...Object.fromEntries(Object.entries(marks).map(([key, value]) => [`sycorax/${key}`, value])),
  ...Object.fromEntries(
    directives.map(({ definition: { name, repeatable } }) => [
      directivePrefix + (repeatable ? `${name}/${serial++}` : name),
      directives.filter((use) => use.definition.name === name)
    ])
  )
})

type Annotated = Readonly<Record<string, unknown>> | undefined

/** All the uses of directives, since any may be a guard. Of `@cost` the first counts, so that a field can overrule a Schema. */
export const allOf = (uses: ReadonlyArray<DirectiveUse>): ReadonlyArray<DirectiveUse> => {
  const cost = uses.find(({ definition }) => definition.name === "cost")
  return [...new Set(uses)].filter((use) => use.definition.name !== "cost" || use === cost)
}

export const usesIn = (all: ReadonlyArray<Annotated>): ReadonlyArray<DirectiveUse> =>
  allOf(
    all
      .flatMap((annotations) => Object.entries(annotations ?? {}))
      .flatMap(([key, uses]) => (key.startsWith(directivePrefix) ? (uses as ReadonlyArray<DirectiveUse>) : []))
  )

/** The annotations of some nodes, in the order in which they count. */
export const annotationsOn = (nodes: ReadonlyArray<SchemaAST.AST>): ReadonlyArray<Annotated> =>
  nodes.flatMap((node) => annotationsOf(node).reverse())

/** The directives on some nodes, outermost first. */
export const usesOn = (nodes: ReadonlyArray<SchemaAST.AST>): ReadonlyArray<DirectiveUse> => usesIn(annotationsOn(nodes))

export const oursOn = <Key extends keyof Marks>(ast: SchemaAST.AST, key: Key): Marks[Key] | undefined =>
  annotation(ast, `sycorax/${key}`) as Marks[Key]

/** One of our annotations, from the first of the nodes that has it. */
export const ours = <Key extends keyof Marks>(nodes: ReadonlyArray<SchemaAST.AST>, key: Key): Marks[Key] | undefined =>
  nodes.map((node) => oursOn(node, key)).find((value) => value !== undefined)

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
