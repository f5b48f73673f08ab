/** Lists that are not plain arrays, or that `@stream` cuts in two. */
import { Query } from "@sycorax/effect-query"
import { Effect } from "effect"
import { getDirectiveValues, GraphQLStreamDirective } from "graphql"
import type { Column } from "../run/column.ts"
import type { Execution } from "../run/execution.ts"
import { isIterableObject } from "../run/values.ts"
import { asyncSupplyOf, exhausted, fromSyncIterator, Items } from "./items.ts"
import { ItemStream, type ListPlace } from "./itemStream.ts"
import { assertIncremental, workOf } from "./work.ts"

interface StreamUsage {
  readonly initialCount: number
  readonly label: string | undefined
}

const streamUsage = (execution: Execution, column: Column): StreamUsage | undefined => {
  if (!column.field.hasStream || column.positions !== undefined) return undefined
  const { node, variables } = column.field.occurrences[0]
  const args = getDirectiveValues(GraphQLStreamDirective, node, execution.args.variableValues, variables)!
  if (args.if === false) return undefined
  const { initialCount, label } = args
  if (typeof initialCount !== "number") throw execution.violation("initialCount must be a number")
  if (initialCount < 0) throw execution.violation("initialCount must be a positive integer")
  assertIncremental(execution, "stream")
  return { initialCount, label: typeof label === "string" ? label : undefined }
}

/**
 * The items of a list that belong in the present payload, as an array or an Effect of one; undefined if the value is
 * no list. The rest, if `@stream` leaves any, become work for later.
 */
export const openList = (execution: Execution, list: ListPlace, value: unknown): unknown => {
  const { column, place, item } = list
  const usage = streamUsage(execution, column)
  // One item past the budget is enough to break it, however many more there are.
  const count = Math.min(usage?.initialCount ?? Infinity, (execution.options.budget?.values ?? Infinity) + 1)
  const streamRest = (items: Items): void => {
    if (usage === undefined) return items.close()
    execution.options.budget?.spendDeferred(1, column.pathOf(place), usage.label?.length ?? 0)
    workOf(execution, column.payloadOf(place)).streams.push(new ItemStream(execution, list, items, count, usage.label))
  }
  // The list is lost with such an item, so an endless one need not be read any further.
  const isFatal = (found: unknown): boolean =>
    item.nonNull && execution.args.errorPropagation && (found === null || found === undefined || found instanceof Error)

  const supply = asyncSupplyOf(value)
  if (supply !== undefined) {
    const items = new Items(execution, supply, [])
    return Effect.onExit(readAsync(items, count, isFatal), (exit) =>
      Effect.sync(() => (exit._tag === "Success" && exit.value.length === count ? streamRest(items) : items.close()))
    )
  }
  if (Array.isArray(value)) {
    if (value.length < count) return value
    // Copied without holes.
    const rest = Array.from(value.slice(count))
    execution.discard(rest)
    streamRest(new Items(execution, exhausted, rest))
    return value.slice(0, count)
  }
  if (!isIterableObject(value)) return undefined
  const iterator = value[Symbol.iterator]()
  const head: Array<unknown> = []
  try {
    while (head.length < count) {
      const step = iterator.next()
      if (step.done) return head
      head.push(step.value)
    }
  } catch (error) {
    execution.discard(head)
    throw error
  }
  streamRest(new Items(execution, fromSyncIterator(iterator), []))
  return head
}

const readAsync = Query.fn(function* (items: Items, count: number, isFatal: (item: unknown) => boolean) {
  const head: Array<unknown> = []
  while (head.length < count) {
    const chunk = yield* items.next()
    if (chunk === undefined) break
    const wanted = count - head.length
    for (const item of chunk.slice(0, wanted)) head.push(item)
    items.putBack(chunk.slice(wanted))
    if (chunk.some(isFatal) && head.length < count) break
  }
  return head
})
