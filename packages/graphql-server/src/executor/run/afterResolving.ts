/** What some fields do with their resolvers' results before those are completed. */
import { Query } from "@sycorax/effect-query"
import { Exit } from "effect"
import { toEffect } from "../../internal/results.ts"
import type { Execution } from "./execution.ts"
import { isPending, isPromise, isWork } from "./values.ts"
import { type Next, Wait } from "./wait.ts"

/** Calls `ended` when the results of a column are in. */
export const timed =
  (next: Next, ended: () => void): Next =>
  (execution, column, values) => {
    if (values.some(isPending)) return new Wait(execution, column, values, undefined, next).begin(ended)
    ended()
    next(execution, column, values, undefined)
  }

/** Turns the failures that a field's type has members for into data. They still count as failures. */
export const recovering =
  (next: Next, asData: (failure: unknown) => unknown): Next =>
  (execution, column, values) => {
    const recover = (value: unknown, place: number): unknown =>
      Query.catch(toEffect(value), (failure) => {
        const data = asData(failure)
        if (data === undefined) return Exit.fail(failure)
        execution.options.tally?.failed(column.field)
        execution.options.onFailureAsData?.(failure, execution.infoAt(column, place))
        return Exit.succeed(data)
      })
    next(
      execution,
      column,
      values.map((value, place) => (isPending(value) ? recover(value, place) : value)),
      undefined
    )
  }

const withoutCache = (execution: Execution, value: unknown): unknown => {
  const again = (result: unknown): unknown => withoutCache(execution, result)
  if (isWork(value)) return Query.map(Query.uncached(value), again)
  return isPromise(value) ? execution.promiseOf(value).then(again) : value
}

/** Nothing tells the engine when a mutation's resolver writes, so all that it reads comes from the sources. */
export const uncached =
  (next: Next): Next =>
  (execution, column, values) =>
    next(
      execution,
      column,
      values.map((value) => withoutCache(execution, value)),
      undefined
    )
