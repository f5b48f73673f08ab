import { GraphQLError } from "graphql"
import { openList } from "../incremental/stream.ts"
import { arrayOfSize } from "../plan/rows.ts"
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
      values[place] = openList(execution, column, place, item, values[place])
      if (values[place] === undefined) {
        throw new GraphQLError(`Expected Iterable, but did not find one for field "${column.field.coordinate}".`)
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

/** Makes an array for each list, and completes the items of all of them as one column. */
const completeArrays = (execution: Execution, column: Column, item: Shape, lists: Lists): void => {
  let total = 0
  for (const list of lists) total += list.length
  execution.spend(total)
  if (item.builtin !== undefined) {
    const copies = copyUsual(item, lists)
    if (copies !== undefined) return column.storeAll(copies)
  }
  const arrays = arrayOfSize<Array<unknown>>(lists.length)
  const values = arrayOfSize<unknown>(total)
  const owners = arrayOfSize<number>(total)
  const positions = arrayOfSize<number>(total)
  for (let owner = 0, place = 0; owner < lists.length; owner++) {
    const list = lists[owner]
    arrays[owner] = arrayOfSize(list.length)
    for (let position = 0; position < list.length; position++, place++) {
      values[place] = list[position]
      owners[place] = owner
      positions[place] = position
    }
  }
  const level = column.fill(arrays)
  if (total > 0) complete(execution, new Column(level, column.field, item, owners, positions), values)
}

/** Lists of specified scalars nearly always need only a copy. Undefined if any item needs more. */
const copyUsual = ({ builtin, nonNull }: Shape, lists: Lists): Lists | undefined => {
  const copies = arrayOfSize<Array<unknown>>(lists.length)
  for (let owner = 0; owner < lists.length; owner++) {
    const list = lists[owner]
    const copy = (copies[owner] = arrayOfSize(list.length))
    for (let position = 0; position < list.length; position++) {
      const value = list[position]
      const result = value === null && !nonNull ? null : coerceUsual(builtin, value)
      if (result === undefined) return undefined
      copy[position] = result
    }
  }
  return copies
}
