import { Query } from "@sycorax/effect-query"
import { Effect } from "effect"
import {
  type FieldNode,
  type GraphQLFieldResolver,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  isObjectType,
  Kind,
  type SelectionNode
} from "graphql"
import { type BatchForm, formsOf, withForms } from "../internal/forms.ts"
import type { ValidatedExecutionArgs } from "../internal/versions/types.ts"
import { isPromise } from "./run/values.ts"

/** The results for the parents, in their order. Each may be anything that an ordinary resolver returns. */
export type BatchResults =
  | ReadonlyArray<unknown>
  | PromiseLike<ReadonlyArray<unknown>>
  | Effect.Effect<ReadonlyArray<unknown>, unknown, unknown>

/** Resolves one field for many parents at once. `info` is that of the first. If it fails, so does every parent's field. */
export type ResolveBatch<Source, Context, Args> = (
  parents: ReadonlyArray<Source>,
  args: Args,
  context: Context,
  info: GraphQLResolveInfo
) => BatchResults

const batchFieldNames = new WeakMap<GraphQLSchema, ReadonlySet<string>>()

const batchFieldsOf = (schema: GraphQLSchema): ReadonlySet<string> => {
  if (!batchFieldNames.has(schema)) {
    const fields = Object.values(schema.getTypeMap()).flatMap((type) =>
      isObjectType(type) ? Object.values(type.getFields()) : []
    )
    batchFieldNames.set(
      schema,
      new Set(fields.flatMap(({ name, resolve }) => (resolve && formsOf(resolve).batch ? [name] : [])))
    )
  }
  return batchFieldNames.get(schema)!
}

/** Whether a field with the name of a batch resolver's is selected anywhere beneath these. */
export const selectsBatchField = (args: ValidatedExecutionArgs, nodes: ReadonlyArray<FieldNode>): boolean => {
  const names = batchFieldsOf(args.schema)
  if (names.size === 0) return false
  const sets = new Set(nodes.map((node) => node.selectionSet))
  const setOf = (selection: SelectionNode): FieldNode["selectionSet"] =>
    (selection.kind === Kind.FRAGMENT_SPREAD ? args.fragmentDefinitions[selection.name.value] : selection)?.selectionSet
  for (const set of sets) {
    for (const selection of set?.selections ?? []) {
      if (selection.kind === Kind.FIELD && names.has(selection.name.value)) return true
      sets.add(setOf(selection))
    }
  }
  return false
}

/**
 * Makes a field's `resolve` from a function of all the parents in a column. Any other executor calls it with one
 * parent at a time.
 */
export const batchResolver = <Source, Context = unknown, Args = Record<string, unknown>>(
  resolveBatch: ResolveBatch<Source, Context, Args>
): GraphQLFieldResolver<Source, Context, Args> => {
  const first = (results: ReadonlyArray<unknown>): unknown => results[0]
  const resolve: GraphQLFieldResolver<Source, Context, Args> = (source, args, context, info) => {
    const results = resolveBatch([source], args, context, info)
    if (results instanceof Error) return results
    if (Effect.isEffect(results)) return Query.map(results, first)
    return isPromise(results) ? results.then(first) : first(results)
  }
  return withForms(resolve, { batch: resolveBatch as BatchForm })
}
