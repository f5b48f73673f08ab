import { Cause } from "effect"
import { GraphQLError } from "graphql"
import { LongList, openList } from "../incremental/stream.ts"
import { arrayOfSize, bytesOfValue } from "../plan/rows.ts"
import { coerceUsual, type Shape } from "../plan/shape.ts"
import { Column, settled } from "./column.ts"
import { complete } from "./complete.ts"
import { fail, failList } from "./errors.ts"
import type { Execution } from "./execution.ts"
import { type Next, proceed, whenReady } from "./wait.ts"

type Lists = ReadonlyArray<ReadonlyArray<unknown>>

export const completeLists = (
  execution: Execution,
  column: Column,
  item: Shape,
  values: Array<unknown>,
  arePlain: boolean
): void => {
  if (!column.field.hasStream && arePlain) return completeArrays(execution, column, item, values as Lists)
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
  const completeRest: Next = (_, rest, arrays) => completeArrays(execution, rest, item, arrays as Lists)
  whenReady(execution, column, values, values.slice(), (_, ready, lists) => {
    lists.forEach((list, place) => {
      if (!(list instanceof LongList)) return
      lists[place] = settled
      list.readOn()
    })
    proceed(execution, ready, lists, undefined, completeRest)
  })
}

/**
 * An array past 128 kB gets fresh memory from the system, which is slow to touch, and a column needs a dozen arrays.
 * So a wider one is completed in slices. Those that wait share batches; a batch resolver would see only a slice.
 */
const maxWidth = 8192

/** Stands for an item whose getter threw. graphql-js fails the whole list for it. */
class Unreadable {
  readonly error: unknown

  constructor(error: unknown) {
    this.error = error
  }
}

/** Makes an array for each list, and completes the items of all of them as one column. */
const completeArrays = (execution: Execution, column: Column, item: Shape, given: Lists): void => {
  let lists = given
  let total = 0
  for (const list of lists) total += list.length
  execution.spend(total, total * bytesOfValue)
  if (item.builtin !== undefined) {
    const copies = arrayOfSize<Array<unknown>>(lists.length)
    if (copyUsual(execution, item, lists, copies)) return column.storeAll(copies)
    lists = copies
  }
  const arrays = arrayOfSize<Array<unknown>>(lists.length)
  for (let owner = 0; owner < lists.length; owner++) arrays[owner] = arrayOfSize(lists[owner].length)
  const level = column.fill(arrays)
  const width = total > maxWidth && !execution.selectsBatchResolver(column.field) ? maxWidth : total
  const slices: Array<readonly [Column, Array<unknown>]> = []
  for (let left = total, owner = 0, position = 0; left > 0; left -= width) {
    const size = Math.min(left, width)
    const values = arrayOfSize<unknown>(size)
    const owners = arrayOfSize<number>(size)
    const positions = arrayOfSize<number>(size)
    for (let place = 0; place < size; place++, position++) {
      for (; position === arrays[owner].length; position = 0) owner++
      try {
        values[place] = lists[owner][position]
        if (lists !== given && values[place] instanceof Unreadable) throw (values[place] as Unreadable).error
      } catch (error) {
        values[place] = settled
        failList(execution, level, owner, Cause.die(error))
      }
      owners[place] = owner
      positions[place] = position
    }
    slices.push([new Column(level, column.field, item, owners, positions), values])
  }
  // Only now, since a resolver may change a list.
  for (const [items, values] of slices) complete(execution, items, values)
}

/** Lists of specified scalars nearly always need only a copy. False if an item needs more, which is copied as it is. */
const copyUsual = (
  execution: Execution,
  { builtin, nonNull }: Shape,
  lists: Lists,
  copies: Array<Array<unknown>>
): boolean => {
  let text = 0
  let areUsual = true
  for (let owner = 0; owner < lists.length; owner++) {
    const list = lists[owner]
    const copy = (copies[owner] = arrayOfSize(list.length))
    for (let position = 0; position < copy.length; position++) {
      let value: unknown
      try {
        value = list[position]
      } catch (error) {
        value = new Unreadable(error)
      }
      const result = value === null && !nonNull ? null : coerceUsual(builtin, value)
      if (result === undefined) areUsual = false
      else if (typeof result === "string") text += result.length
      copy[position] = result ?? value
    }
  }
  if (areUsual) execution.spend(0, text)
  return areUsual
}
