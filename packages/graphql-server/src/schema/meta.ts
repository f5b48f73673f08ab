import type { ConstDirectiveNode, GraphQLError } from "graphql"

/** The use of a directive, with the `attachment` of the `DirectiveUse` that it was made from. */
export type UseNode = ConstDirectiveNode & { readonly attachment?: unknown }

/** What we note on an element of a schema, in its `extensions`. */
export interface Meta {
  /** The directives that are used here, beside any in its SDL. */
  readonly directives?: ReadonlyArray<ConstDirectiveNode> | undefined
  /** The Schema's key for a field that is one. */
  readonly key?: string | undefined
  /** The declaration of a field that has a resolver, by which two derivations know it for the same. */
  readonly origin?: object | undefined
  /** The `__resolveReference` of a type from SDL. */
  readonly resolveReference?: unknown
  /** The error that a client sees for a failure of this field, if the field declares that failure. */
  readonly exposeError?: ((failure: unknown) => GraphQLError | undefined) | undefined
}

export interface HasExtensions {
  readonly extensions?: { readonly [name: string]: unknown } | null | undefined
}

export const metaOf = (element: HasExtensions): Meta => (element.extensions?.sycorax as Meta | undefined) ?? {}

export const extensionsWith = (meta: Meta): { readonly sycorax: Meta } => ({ sycorax: meta })

export const withMeta = <A extends HasExtensions>(element: A, meta: Meta): A => ({
  ...element,
  extensions: { ...element.extensions, sycorax: { ...metaOf(element), ...meta } }
})

/** Anything in a schema that directives can be used on. */
export interface SchemaElement extends HasExtensions {
  readonly astNode?: { readonly directives?: ReadonlyArray<ConstDirectiveNode> | undefined } | null | undefined
  readonly extensionASTNodes?: ReadonlyArray<NonNullable<SchemaElement["astNode"]>> | null | undefined
}

/** The directives that are used on an element, whether it came from SDL or from a Schema. */
export const directivesOn = (element: SchemaElement): ReadonlyArray<UseNode> => [
  ...[element.astNode, ...(element.extensionASTNodes ?? [])].flatMap((node) => node?.directives ?? []),
  ...(metaOf(element).directives ?? [])
]
