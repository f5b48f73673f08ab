import type { DeferUsage } from "../plan/collectFields.ts"
import type { Selection } from "../plan/selection.ts"
import type { Level } from "../run/column.ts"
import type { Execution } from "../run/execution.ts"
import { assertIncremental, FieldGroup, Fragment, workOf } from "./work.ts"

/** For each `@defer` that begins at a level, the fragment of each row. */
const begun = new WeakMap<Level, Map<DeferUsage, ReadonlyArray<Fragment>>>()

export const assertCanDefer = (execution: Execution, selection: Selection): void => {
  if (selection.defers.length > 0) assertIncremental(execution, "defer")
}

/** Notes, for each row of a step, the fragments that begin there and the fields that are left for later. */
export const findDeferred = (
  execution: Execution,
  level: Level,
  selection: Selection,
  sources: ReadonlyArray<unknown>
): void => {
  const { defers, deferred } = selection
  if (defers.length + deferred.length === 0) return
  // A group of fields that several fragments share is kept by each of them.
  const links = deferred.reduce((sum, part) => sum + part.defers.size, 0)
  const longestLabel = [...defers, ...deferred.flatMap((part) => [...part.defers])].reduce(
    (longest, { label = "" }) => Math.max(longest, label.length),
    0
  )
  execution.options.budget?.spendDeferred(
    sources.length * Math.max(defers.length, links),
    level.pathOf(0),
    longestLabel
  )
  for (const defer of defers) {
    const fragments = sources.map((_, index) => {
      const fragment = new Fragment(
        level.pathOf(index),
        defer.label,
        defer.parent && fragmentOf(defer.parent, level, index)
      )
      workOf(execution, level.payloadOf(index)).fragments.push(fragment)
      return fragment
    })
    begun.set(level, (begun.get(level) ?? new Map()).set(defer, fragments))
  }
  for (const part of deferred) {
    sources.forEach((source, index) => {
      const fragments = Array.from(part.defers, (defer) => fragmentOf(defer, level, index))
      workOf(execution, level.payloadOf(index)).groups.push(
        new FieldGroup(fragments, part.selection, source, level, index)
      )
    })
  }
}

/** The fragment that a `@defer` began at this row or above it, perhaps in an earlier payload. */
const fragmentOf = (defer: DeferUsage, level: Level, index: number): Fragment => {
  const here = begun.get(level)?.get(defer)
  if (here !== undefined) return here[index]
  if (level.column !== undefined) return fragmentOf(defer, level.column.level, level.column.ownerOf(index))
  const group = level.payloads[index] as FieldGroup
  return fragmentOf(defer, group.level, group.index)
}
