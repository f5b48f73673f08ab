/** Lists that are not plain arrays, or that `@stream` cuts in two. */
import { Query } from "@sycorax/effect-query"
import { Cause, Effect, Stream } from "effect"
import { getDirectiveValues } from "graphql"
import { incrementalDirective } from "../../internal/versions/execution.ts"
import { isGraphQL16 } from "../../internal/versions/version.ts"
import { type Column, settled } from "../run/column.ts"
import type { Execution } from "../run/execution.ts"
import { gatheredItems, GrowingList } from "../run/growingList.ts"
import { isIterableObject, isPlainArray } from "../run/values.ts"
import { asyncSupplyOf, exhausted, fromSyncIterator, Items } from "./items.ts"
import { ItemStream, type ListPlace } from "./itemStream.ts"
import { ReusedRows } from "./reusedRows.ts"
import { assertIncremental, workOf } from "./work.ts"

interface StreamUsage {
  readonly initialCount: number
  readonly label: string | undefined
}

const streamUsage = (execution: Execution, column: Column): StreamUsage | undefined => {
  if (!column.field.hasStream || column.positions !== undefined) return undefined
  const { node, variables } = column.field.occurrences[0]
  const args = getDirectiveValues(incrementalDirective("stream"), node, execution.args.variableValues, variables)!
  if (args.if === false) return undefined
  const { initialCount, label } = args
  if (typeof initialCount !== "number") throw execution.violation("initialCount must be a number")
  if (initialCount < 0) throw execution.violation("initialCount must be a positive integer")
  assertIncremental(execution, "stream")
  return { initialCount, label: typeof label === "string" ? label : undefined }
}

/** Reading one of these runs none of a project's code, so it cannot change an item that has been read. */
const overStoredItems: ReadonlySet<unknown> = new Set(["Array Iterator", "Set Iterator", "Map Iterator"])

/** The first items of a list. */
class Opening {
  private readonly execution: Execution
  private readonly list: ListPlace
  private readonly usage: StreamUsage | undefined
  /** How many belong in the present payload. One past the budget is enough to break it, however many more there are. */
  private readonly count: number

  constructor(execution: Execution, list: ListPlace) {
    this.execution = execution
    this.list = list
    this.usage = streamUsage(execution, list.column)
    this.count = Math.min(this.usage?.initialCount ?? Infinity, (execution.options.budget?.values ?? Infinity) + 1)
  }

  ofArray(array: ReadonlyArray<unknown>): unknown {
    if (array.length < this.count) return array
    // Copied without holes.
    const rest = Array.from(array.slice(this.count))
    this.execution.discard(rest)
    this.streamRest(new Items(this.execution, exhausted, rest))
    return array.slice(0, this.count)
  }

  ofIterator(iterator: Iterator<unknown>): unknown {
    const { execution, list, count } = this
    const isStored = overStoredItems.has(Reflect.get(iterator, Symbol.toStringTag))
    const isGathered = isStored || execution.selectsBatchResolver(list.column.field)
    const growing = isGathered ? undefined : new GrowingList(execution, list)
    const reused = isGathered && !isStored ? new ReusedRows() : undefined
    const head: Array<unknown> = []
    let read = 0
    for (; read < count; read++) {
      let item: unknown
      try {
        const step = iterator.next()
        if (step.done) break
        item = step.value
      } catch (error) {
        execution.discard(head)
        if (growing === undefined) throw error
        growing.fail(Cause.die(error))
        break
      }
      // As graphql-js does, it reads on after a null, for the Promises that may be among the rest.
      if (growing?.isNulled) execution.discard(item)
      else if (growing !== undefined) growing.add([item])
      else if (reused !== undefined) reused.push(head, item)
      else head.push(item)
    }
    if (read === count) this.streamRest(new Items(execution, fromSyncIterator(iterator, isGathered), []))
    return growing === undefined ? head : settled
  }

  /** A Stream's items are values, and a batch resolver needs many at once, so those are gathered. */
  ofAsync(items: Items, isStream: boolean): unknown {
    const { execution, list, count } = this
    const readOn = (least: number): typeof settled => {
      new GrowingList(execution, list).read(items, count, least, (rest) => this.streamRest(rest))
      return settled
    }
    if (!isStream && !execution.selectsBatchResolver(list.column.field)) return readOn(1)
    // The list is lost with such an item, so an endless one need not be read any further.
    const isFatal = (found: unknown): boolean =>
      list.item.nonNull &&
      execution.args.errorPropagation &&
      (found === null || found === undefined || found instanceof Error)
    const limit = Math.min(count, gatheredItems)
    const gathering = Query.map(gather(items, limit, isFatal, isStream ? undefined : new ReusedRows()), (head) => {
      if (head.length < limit) items.close()
      else if (limit === count) this.streamRest(items)
      else {
        items.putBefore(head)
        return new LongList(() => void readOn(gatheredItems))
      }
      return head
    })
    return Effect.onError(gathering, () => Effect.sync(() => items.close()))
  }

  private streamRest(items: Items): void {
    const { execution, list, usage } = this
    if (usage === undefined) return items.close()
    const { column, place } = list
    execution.options.budget?.spendDeferred(1, column.pathOf(place), usage.label?.length ?? 0)
    workOf(execution, column.payloadOf(place)).streams.push(
      new ItemStream(execution, list, items, this.count, usage.label)
    )
  }
}

/** Stands for a list that has proved too long to gather, and may be endless. */
export class LongList {
  readonly readOn: () => void

  constructor(readOn: () => void) {
    this.readOn = readOn
  }
}

const gather = Query.fn(function* (
  items: Items,
  count: number,
  isFatal: (item: unknown) => boolean,
  reused: ReusedRows | undefined
) {
  const head: Array<unknown> = []
  while (head.length < count) {
    const chunk = yield* items.next()
    if (chunk === undefined) break
    const wanted = count - head.length
    for (const item of chunk.slice(0, wanted)) {
      if (reused === undefined) head.push(item)
      else reused.push(head, item)
    }
    items.putBack(chunk.slice(wanted))
    if (chunk.some(isFatal) && head.length < count) break
  }
  return head
})

/**
 * The items of a list that belong in the present payload, as an array or an Effect of one; `settled` if the list
 * completes itself (see Note [Lists that grow]); undefined if the value is no list. The rest, if `@stream` leaves any,
 * become work for later.
 */
export const openList = (execution: Execution, list: ListPlace, value: unknown): unknown => {
  const opening = new Opening(execution, list)
  // graphql 16 reads a list that is iterable in both ways without waiting.
  const supply = isGraphQL16 && isIterableObject(value) && !Stream.isStream(value) ? undefined : asyncSupplyOf(value)
  if (supply !== undefined) return opening.ofAsync(new Items(execution, supply, []), Stream.isStream(value))
  if (isPlainArray(value)) return opening.ofArray(value)
  return isIterableObject(value) ? opening.ofIterator(value[Symbol.iterator]()) : undefined
}
