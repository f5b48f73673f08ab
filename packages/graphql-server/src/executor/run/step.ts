/** A step: one selection, for all the objects that have reached it together. */
import { findDeferred } from "../incremental/defer.ts"
import type { Rows, Unfinished } from "../plan/rows.ts"
import type { Selection } from "../plan/selection.ts"
import { Column, type Level } from "./column.ts"
import { complete } from "./complete.ts"
import type { Execution } from "./execution.ts"
import { callMethods, resolveColumn } from "./resolve.ts"

/** Finishes the rows that the row builder has begun, one field at a time. */
export const executeRows = (
  execution: Execution,
  level: Level,
  selection: Selection,
  sources: ReadonlyArray<unknown>,
  built: Rows
): void => {
  execution.spend(0, built.text)
  findDeferred(execution, level, selection, sources)
  const fields = selection.fields
  for (let position = 0; position < fields.length; position++) {
    const field = fields[position]
    const unfinished: Unfinished | undefined = built.unfinished[position]
    if (field.access === "resolver") {
      resolveColumn(execution, new Column(level, field, field.shape, undefined, undefined), sources, complete)
    } else if (unfinished !== undefined) {
      const column = new Column(level, field, field.shape, unfinished.indexes, undefined)
      callMethods(execution, column, sources, unfinished.values)
      complete(execution, column, unfinished.values)
    }
  }
}
