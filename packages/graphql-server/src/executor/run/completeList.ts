import { GraphQLError } from "graphql"
import { hasBatchResolvers } from "../batchResolver.ts"
import { openList } from "../incremental/stream.ts"
import { arrayOfSize, bytesOfValue } from "../plan/rows.ts"
import { coerceUsual, type Shape } from "../plan/shape.ts"
import { Column, settled } from "./column.ts"
import { complete } from "./complete.ts"
import { fail } from "./errors.ts"
import type { Execution } from "./execution.ts"
import { whenReady } from "./wait.ts"

type Lists = ReadonlyArray<ReadonlyArray<unknown>>

export const completeLists = (execution: Execution, column: Column, item: Shape, values: Array<unknown>): void => {
  if (!column.field.hasStream && values.every(Array.isArray)) return completeArrays(execution, column, item, values)
  for (let place = 0; place < values.length; place++) {
    try {
      values[place] = openList(execution, { column, place, item, complete }, values[place])
      if (values[place] === undefined) {
        throw execution.misfit(
          new GraphQLError(`Expected Iterable, but did not find one for field "${column.field.coordinate}".`)
        )
      }
    } catch (error) {
      values[place] = settled
      fail(execution, column, place, error)
    }
  }
  whenReady(execution, column, values, values.slice(), (_, ready, arrays) =>
    completeArrays(execution, ready, item, arrays as Lists)
  )
}

/**
 * An array past 128 kB gets fresh memory from the system, which is slow to touch, and a column needs a dozen arrays.
 * So a wider one is completed in slices. Those that wait share batches; a batch resolver would see only a slice.
 */
const maxWidth = 8192

/** Makes an array for each list, and completes the items of all of them as one column. */
const completeArrays = (execution: Execution, column: Column, item: Shape, lists: Lists): void => {
  let total = 0
  for (const list of lists) total += list.length
  execution.spend(total, total * bytesOfValue)
  if (item.builtin !== undefined) {
    const copies = copyUsual(execution, item, lists)
    if (copies !== undefined) return column.storeAll(copies)
  }
  const arrays = arrayOfSize<Array<unknown>>(lists.length)
  for (let owner = 0; owner < lists.length; owner++) arrays[owner] = arrayOfSize(lists[owner].length)
  const level = column.fill(arrays)
  const width = total > maxWidth && !hasBatchResolvers(execution.args) ? maxWidth : total
  const slices: Array<readonly [Column, Array<unknown>]> = []
  for (let left = total, owner = 0, position = 0; left > 0; left -= width) {
    const size = Math.min(left, width)
    const values = arrayOfSize<unknown>(size)
    const owners = arrayOfSize<number>(size)
    const positions = arrayOfSize<number>(size)
    for (let place = 0; place < size; place++, position++) {
      for (; position === arrays[owner].length; position = 0) owner++
      values[place] = lists[owner][position]
      owners[place] = owner
      positions[place] = position
    }
    slices.push([new Column(level, column.field, item, owners, positions), values])
  }
  // Only now, since a resolver may change a list.
  for (const [items, values] of slices) complete(execution, items, values)
}

/** Lists of specified scalars nearly always need only a copy. Undefined if any item needs more. */
const copyUsual = (execution: Execution, { builtin, nonNull }: Shape, lists: Lists): Lists | undefined => {
  const copies = arrayOfSize<Array<unknown>>(lists.length)
  let text = 0
  for (let owner = 0; owner < lists.length; owner++) {
    const list = lists[owner]
    const copy = (copies[owner] = arrayOfSize(list.length))
    for (let position = 0; position < list.length; position++) {
      const value = list[position]
      const result = value === null && !nonNull ? null : coerceUsual(builtin, value)
      if (result === undefined) return undefined
      if (typeof result === "string") text += result.length
      copy[position] = result
    }
  }
  execution.spend(0, text)
  return copies
}
