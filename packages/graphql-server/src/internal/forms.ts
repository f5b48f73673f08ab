/**
 * Note [Faster forms of a resolver]
 *
 * A resolver may have a second form that does the same for a whole column of parents. The form is kept by the identity
 * of the function, and not as its property or as that of its field. So a library that wraps the function, proxies it or
 * copies its properties gets no form with it, and is never passed by.
 */
import type { Context } from "effect"
import type { GraphQLResolveInfo } from "graphql"

type Args = Readonly<Record<string, unknown>>

/** Gives one result for each parent, at once or by a Promise or an Effect. `info` is that of the first. */
export type BatchForm = (
  parents: ReadonlyArray<unknown>,
  args: Args,
  context: unknown,
  info: GraphQLResolveInfo
) => unknown

/** What the calls of a column can ask for, so that nothing is made for a call that does not. */
export interface Caller {
  readonly infoAt: (place: number) => GraphQLResolveInfo
  /** The services of all the calls. Undefined where a wrapper may give each its own. */
  readonly services: Context.Context<never> | undefined
}

/** The caller of a single call. */
export const callerWith = (info: GraphQLResolveInfo): Caller => ({ infoAt: () => info, services: undefined })

/** Deals with the arguments once, and gives the function to call for each parent. Neither changes the arguments. */
export type ColumnForm = (args: Args, context: unknown) => (parent: unknown, caller: Caller, place: number) => unknown

export interface Forms {
  readonly batch?: BatchForm | undefined
  readonly column?: ColumnForm | undefined
}

const forms = new WeakMap<object, Forms>()
const none: Forms = {}

export const formsOf = (resolve: object): Forms => forms.get(resolve) ?? none

export const withForms = <Resolve extends object>(resolve: Resolve, given: Forms): Resolve => {
  forms.set(resolve, given)
  return resolve
}
