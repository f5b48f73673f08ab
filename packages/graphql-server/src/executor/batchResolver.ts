import { Query } from "@sycorax/effect-query"
import { Effect } from "effect"
import { type GraphQLFieldResolver, type GraphQLResolveInfo, isObjectType, type ValidatedExecutionArgs } from "graphql"
import { type BatchForm, formsOf, withForms } from "../internal/forms.ts"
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

export const hasBatchResolvers = ({ schema, fieldResolver }: ValidatedExecutionArgs): boolean =>
  Object.values(schema.getTypeMap())
    .filter(isObjectType)
    .some((type) => Object.values(type.getFields()).some(({ resolve }) => formsOf(resolve ?? fieldResolver).batch))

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
