/** The forms that an operation's document takes. Their types are matched by shape, so no package of types is needed. */
import { Predicate } from "effect"
import { type DocumentNode, print } from "graphql"
import { show } from "../internal/site.ts"

/** graphql-codegen's `TypedDocumentString` is a subclass of `String`. */
type StringObject = object & InstanceType<StringConstructor>

/** A document whose type says that it takes the variables `V`, and gives the data `A`. */
export type TypedDocument<A, V> = (DocumentNode | StringObject) & {
  /** The mark of `TypedDocumentNode` and `TypedDocumentString`. */
  readonly __apiType?: ((variables: V) => A) | undefined
  /** The mark of graphql-js's `TypedQueryDocumentNode`. */
  readonly __ensureTypesOfVariablesAndResultMatching?: ((variables: V) => A) | undefined
}

export const textOf = (document: string | DocumentNode | StringObject): string => {
  if (typeof document !== "object") return document
  if (document instanceof String) return document.toString()
  if (Predicate.hasProperty(document, "definitions")) return print(document)
  throw new TypeError(
    `Expected a GraphQL document, but got ${show(document)}. A selection goes to "query", "mutation" or "subscription".`
  )
}
