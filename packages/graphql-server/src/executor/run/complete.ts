/** The specification's CompleteValue, for a whole column at a time. See Note [Levels and columns]. */
import type { GraphQLLeafType } from "graphql"
import { outputMethod } from "../../internal/versions/values.ts"
import { isGraphQL16 } from "../../internal/versions/version.ts"
import { Thrown } from "../plan/rows.ts"
import { coerceUsual } from "../plan/shape.ts"
import { bytesOfJson } from "./budget.ts"
import { type Column, settled } from "./column.ts"
import { completeLists } from "./completeList.ts"
import { completeAbstract, completeObjects } from "./completeObject.ts"
import { discardAt } from "./discard.ts"
import { completeNull, fail } from "./errors.ts"
import type { Execution } from "./execution.ts"
import { inspect, isPending, isPlainArray, isPromise, isWork } from "./values.ts"
import { type Next, proceed, Wait } from "./wait.ts"

/** Completes `values`, one for each place. The array becomes the executor's to change. */
export const complete = (execution: Execution, column: Column, values: Array<unknown>): void => {
  if (!execution.hasNulls && arePresent(column, values))
    return completePresent(execution, column, values, undefined, true)
  if (!execution.hasNulls && column.level.payloads.length === 1 && areWork(values)) {
    return new Wait(execution, column, values, undefined, complete).beginWork()
  }
  let isWaiting = false
  for (let place = 0; place < values.length; place++) {
    const value = values[place]
    if (value === settled) continue
    try {
      if (execution.isNulled(column, place)) discardAt(execution, column, value)
      else if (value === null || value === undefined) completeNull(execution, column, place)
      else if (typeof value !== "object" && typeof value !== "function") continue
      else if (isWaiting && isWork(value)) continue
      else if (value instanceof Error) fail(execution, column, place, value instanceof Thrown ? value.cause : value)
      else {
        isWaiting ||= isPending(value)
        continue
      }
    } catch (error) {
      fail(execution, column, place, error)
    }
    values[place] = settled
  }
  if (isWaiting) new Wait(execution, column, values, undefined, complete).begin()
  else proceed(execution, column, values, undefined, completePresent)
}

/** A quick way to see that no value is null, an Error or still to come. */
const arePresent = (column: Column, values: ReadonlyArray<unknown>): boolean => {
  const shape = column.shape
  if (shape.kind === "list") return areArrays(values)
  return shape.kind === "object" && column.field.plannedOn(shape.of)?.code?.arePlain(values) === true
}

/** Not with `every`, which passes over the holes of a sparse array. */
const areArrays = (values: ReadonlyArray<unknown>): boolean => {
  try {
    for (let place = 0; place < values.length; place++) if (!isPlainArray(values[place])) return false
    return true
  } catch {
    return false
  }
}

const areWork = (values: ReadonlyArray<unknown>): boolean => {
  for (let place = 0; place < values.length; place++) if (!isWork(values[place])) return false
  return values.length > 0
}

const completePresent = (
  execution: Execution,
  column: Column,
  values: Array<unknown>,
  _subjects: unknown,
  isChecked = false
): void => {
  const shape = column.shape
  switch (shape.kind) {
    case "leaf":
      return completeLeaves(execution, column, shape.of, values)
    case "list":
      return completeLists(execution, column, shape.of, values, isChecked || areArrays(values))
    case "object":
      return completeObjects(execution, column, shape.of, values)
    case "abstract":
      return completeAbstract(execution, column, shape.of, values)
  }
}

const completeLeaves = (execution: Execution, column: Column, type: GraphQLLeafType, values: Array<unknown>): void => {
  const builtin = column.shape.builtin
  const { budget } = execution.options
  let promised: Map<number, unknown> | undefined
  let text = 0
  for (let place = 0; place < values.length; place++) {
    const value = values[place]
    try {
      const result =
        coerceUsual(builtin, value) ?? (isGraphQL16 ? type.serialize(value) : type.coerceOutputValue(value))
      if (result === null || result === undefined) {
        throw new Error(
          `Expected \`${inspect(type)}.${outputMethod}(${inspect(value)})\` to return non-nullable value, returned: ${inspect(result)}`
        )
      }
      if (builtin === undefined && isPromise(result)) {
        ;(promised ??= new Map()).set(place, result)
        values[place] = null
      } else values[place] = result
    } catch (error) {
      values[place] = null
      fail(execution, column, place, execution.misfit(error))
    }
    const result = values[place]
    if (typeof result === "string") text += result.length
    else if (typeof result === "object" && result !== null) budget?.spend(0, bytesOfJson(result))
  }
  budget?.spend(0, text)
  column.storeAll(values)
  // graphql-js waits for a custom scalar that gives a Promise, and schemas rely on it.
  if (promised !== undefined) {
    const store: Next = (_, ready, results) => ready.storeAll(results)
    new Wait(execution, column.only([...promised.keys()]), [...promised.values()], undefined, store).begin()
  }
}
