/**
 * A value beneath a null is not completed, though graphql-js may have read its fields before it met that null. One of
 * them may hold a Promise that nothing else will ever handle, so its getters are read here. No resolver is called.
 */
import { isObjectType } from "graphql"
import type { Field } from "../plan/field.ts"
import { readProperty } from "../plan/rows.ts"
import type { Shape } from "../plan/shape.ts"
import type { Column } from "./column.ts"
import type { Execution } from "./execution.ts"
import { handleRejections } from "./rejections.ts"
import { isPlainArray } from "./values.ts"

const ignore = (): void => {}

const readWithin = (execution: Execution, field: Field, shape: Shape, value: unknown, seen: Set<object>): void => {
  if (typeof value !== "object" || value === null || seen.has(value)) return
  seen.add(value)
  // What a getter has just made is new, and the handlers of `discard` do not reach it.
  handleRejections(value)
  if (shape.kind === "leaf" || execution.isStopped) return
  if (value instanceof Promise) {
    value.then((result) => readWithin(execution, field, shape, result, seen)).catch(ignore)
  } else if (shape.kind === "list") {
    if (isPlainArray(value)) for (const item of value) readWithin(execution, field, shape.of, item, seen)
  } else if (!(value instanceof Error)) {
    const types = isObjectType(shape.of) ? [shape.of] : execution.args.schema.getPossibleTypes(shape.of)
    const selected = types.flatMap((type) => field.selectionOn(type, execution.args).fields)
    execution.spend(selected.length, 0)
    const names = new Set<string>()
    for (const child of selected) {
      const { name, resolve } = child.definition
      if (resolve !== undefined || names.has(name)) continue
      names.add(name)
      readWithin(execution, child, child.shape, readProperty(value, name), seen)
    }
  }
}

/** Lets go of the value of a place, without leaving a rejection unhandled. */
export const discardAt = (execution: Execution, column: Column, value: unknown): void => {
  execution.discard(value)
  try {
    readWithin(execution, column.field, column.shape, value, new Set())
  } catch {
    // Nothing of this value reaches the response, nor does its fault. A budget that is spent stays spent.
  }
}
