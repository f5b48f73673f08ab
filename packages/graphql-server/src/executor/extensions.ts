import type { GraphQLResolveInfo } from "graphql"

/**
 * Resolves one field for many parents at once, and gives one result for each, in their order. A result may be
 * anything that an ordinary resolver returns, and so may the array be a Promise or an Effect. A failure of the call
 * fails the field of every parent. `info` is that of the first parent.
 */
export type BatchResolver<Source, Context, Args> = (
  parents: ReadonlyArray<Source>,
  args: Args,
  context: Context,
  info: GraphQLResolveInfo
) => unknown

declare module "graphql" {
  // oxlint-disable-next-line typescript/no-explicit-any -- a merged interface must repeat graphql's own parameters
  interface GraphQLFieldExtensions<_TSource, _TContext, _TArgs = any> {
    /** Used by the Sycorax executor in place of `resolve`, once for a whole column of parents. */
    resolveBatch?: BatchResolver<_TSource, _TContext, _TArgs> | undefined
  }
}
