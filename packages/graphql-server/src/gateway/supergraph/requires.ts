/**
 * When a field that a `@requires` names has failed, `@graphql-tools/federation` 4 sends the error as if it were its value,
 * and serves what is computed from that. Here the subgraph gets null instead, and the requiring field gets the error.
 */
import { Predicate } from "effect"
import * as G from "graphql"
import { inherited } from "./errors.ts"
import { requiredBy } from "./joins.ts"

const hasError = (value: unknown): boolean =>
  value instanceof Error || (Predicate.isObjectOrArray(value) && Object.values(value).some(hasError))

const nulled = (value: unknown): unknown => {
  if (value instanceof Error) return null
  if (!Predicate.isObjectOrArray(value)) return value
  return Array.isArray(value)
    ? value.map(nulled)
    : Object.fromEntries(Object.entries(value).map(([key, item]) => [key, nulled(item)]))
}

/** The variables of a request to a subgraph, with null for each error. */
export const withoutErrors = <Variables>(variables: Variables): Variables =>
  hasError(variables) ? (nulled(variables) as Variables) : variables

/** The planner fetches a required field that has arguments as `_name_hash`. */
const valuesOf = (object: object, { name: { value: name }, arguments: args }: G.FieldNode): Array<unknown> =>
  args?.length
    ? Object.entries(object).flatMap(([key, value]) => (/^_(\w+)_[\da-z]+$/.exec(key)?.[1] === name ? [value] : []))
    : [Reflect.get(object, name)]

const errorIn = (value: unknown, selectionSet: G.SelectionSetNode | undefined): Error | undefined => {
  if (value instanceof Error) return value
  if (Array.isArray(value)) return value.map((item) => errorIn(item, selectionSet)).find(Boolean)
  if (!Predicate.isObject(value)) return undefined
  return selectionSet?.selections
    .map((node) =>
      node.kind === G.Kind.FIELD
        ? errorIn(valuesOf(value, node), node.selectionSet)
        : errorIn(value, (node as G.InlineFragmentNode).selectionSet)
    )
    .find(Boolean)
}

export const failWithRequired = (stitched: G.GraphQLSchema, supergraph: G.GraphQLSchema): void => {
  for (const type of Object.values(supergraph.getTypeMap()).filter(G.isObjectType)) {
    const served = stitched.getType(type.name)
    for (const field of G.isObjectType(served) ? Object.values(served.getFields()) : []) {
      const selectionSet = requiredBy(type, field.name)
      const { resolve } = field
      if (selectionSet === undefined || resolve === undefined) continue
      field.resolve = (parent, args, context, info) => {
        const unlessFailed = (value: unknown): unknown => {
          const error = errorIn(parent, selectionSet)
          return error === undefined ? value : inherited(error)
        }
        // The required fields may still be on their way, and are there once this one is.
        const value = resolve(parent, args, context, info)
        return Predicate.isPromiseLike(value) ? value.then(unlessFailed) : unlessFailed(value)
      }
    }
  }
}
