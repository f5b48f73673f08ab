import { type ConstDirectiveNode, type GraphQLError, print } from "graphql"
import { directivesOn, type UseNode } from "../../internal/directiveUses.ts"
import type { HasExtensions, SchemaElement } from "../../internal/elements.ts"
import type { FieldNotes } from "../../internal/fieldNotes.ts"

export { directivesOn, type UseNode }

/** One place where a field is declared, and so where directives that concern it may be. */
export interface FieldDeclaration {
  readonly field: SchemaElement
  /** The object type or the interface. */
  readonly parent: SchemaElement
}

/** What we note on an element of a schema, in its `extensions`. */
export interface Meta extends FieldNotes {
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
  /** The data that stands for a failure of this field, if its type is a union with that error. The executor reads it. */
  readonly failureAsData?: ((failure: unknown) => unknown) | undefined
  /** Declarations of this field that the schema does not show, such as that of an interface which has been excluded. */
  readonly unlisted?: ReadonlyArray<FieldDeclaration> | undefined
  /** The names of the only types that this field of an abstract type can give for some arguments. */
  readonly membersFor?: ((args: Readonly<Record<string, unknown>>) => ReadonlySet<unknown>) | undefined
  /** Set on a field whose resolver begins with a `guard`. */
  readonly hasGuard?: boolean | undefined
  /** Set on a type that any subgraph may have too, as with those of a connection. */
  readonly isShared?: boolean | undefined
  /** Set on a type or a field whose values come from another server. Such a type is never one with a local type. */
  readonly isRemote?: boolean | undefined
  /** Set on an argument whose Schema takes null as if nothing had been given. */
  readonly nullIsAbsent?: boolean | undefined
}

export const metaOf = (element: HasExtensions): Meta => (element.extensions?.sycorax as Meta | undefined) ?? {}

export const extensionsWith = (meta: Meta): { readonly sycorax: Meta } => ({ sycorax: meta })

export const withMeta = <A extends HasExtensions>(element: A, meta: Meta): A => ({
  ...element,
  extensions: { ...element.extensions, sycorax: { ...metaOf(element), ...meta } }
})

/** Those of `added` that say something which `present` does not. */
export const newUses = (present: ReadonlyArray<UseNode>, added: ReadonlyArray<UseNode>): ReadonlyArray<UseNode> =>
  added.filter(
    (use) =>
      !present.some((other) => (use.attachment ?? other.attachment) === other.attachment && print(other) === print(use))
  )

/** An element that has nothing but these directives. */
export const elementWith = (directives: ReadonlyArray<UseNode>): SchemaElement => ({
  extensions: extensionsWith({ directives })
})
