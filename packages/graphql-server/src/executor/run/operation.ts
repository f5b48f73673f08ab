/** The specification's ExecuteRootSelectionSet. */
import { type ExecutionResult, GraphQLError } from "graphql"
import type { ExperimentalIncrementalExecutionResults } from "../../internal/versions/types.ts"
import { channels, isHeard, traceWork, type TracingChannel } from "../diagnostics.ts"
import { assertCanDefer, findDeferred } from "../incremental/defer.ts"
import { publish } from "../incremental/publisher.ts"
import { planFor } from "../plan/cache.ts"
import type { Selection } from "../plan/selection.ts"
import { Column, Level } from "./column.ts"
import { complete } from "./complete.ts"
import { toGraphQLError } from "./errors.ts"
import type { Execution } from "./execution.ts"
import { Payload } from "./payload.ts"
import { resolveColumn } from "./resolve.ts"
import { executeRows } from "./step.ts"
import { whenReady } from "./wait.ts"

export type Outcome = ExecutionResult | ExperimentalIncrementalExecutionResults

export const rootSelection = (execution: Execution): Selection => {
  const { args } = execution
  const { operation } = args
  const type = args.schema.getRootType(operation.operation)
  if (!type)
    throw new GraphQLError(`Schema is not configured to execute ${operation.operation} operation.`, {
      nodes: operation
    })
  return planFor(args, execution.options.incremental !== "ignore", execution.isTraced).root(args, type, operation)
}

/** Calls `onDone` once unless the execution is stopped first, and before returning if nothing had to be waited for. */
export const executeOperation = (execution: Execution, onDone: (outcome: Outcome) => void): void =>
  isHeard(channels.root) ? executeTraced(channels.root, execution, onDone, executeRoot) : executeRoot(execution, onDone)

/** Executes, and tells a channel of that. */
export const executeTraced = (
  channel: TracingChannel,
  execution: Execution,
  onDone: (outcome: Outcome) => void,
  execute: typeof executeOperation
): void => {
  const { schema, document, operation, rawVariableValues } = execution.args
  const message = {
    schema,
    document,
    operation,
    rawVariableValues,
    operationName: operation.name?.value,
    operationType: operation.operation
  }
  traceWork(channel, message, (ended) => {
    ;(execution.onGivenUp ??= []).push((reason) => ended(true, reason))
    execute(execution, (outcome) => {
      ended(false, outcome)
      onDone(outcome)
    })
  })
}

const executeRoot = (execution: Execution, onDone: (outcome: Outcome) => void): void => {
  let selection: Selection
  try {
    selection = rootSelection(execution)
    assertCanDefer(execution, selection)
  } catch (error) {
    if (execution.isStopped) return
    return execution.finish(() => onDone({ errors: [toGraphQLError(error)], data: null }))
  }
  const sources = [execution.args.rootValue]
  const built = selection.build(sources)
  const finish = (): void => {
    if (execution.isStopped) return
    const { errors, fatal } = payload
    const data = built.rows[0]
    const result =
      fatal !== undefined ? { errors: [...errors, fatal], data: null } : errors.length > 0 ? { errors, data } : { data }
    const incremental = fatal === undefined && execution.hasLaterWork ? publish(execution, payload, result) : undefined
    if (incremental !== undefined) onDone(incremental)
    else execution.finish(() => onDone(result))
  }
  const payload = new Payload(undefined, finish)
  const level = new Level(undefined, built.rows, [payload])
  execution.guard(() => {
    if (execution.args.operation.operation === "mutation") {
      findDeferred(execution, level, selection, sources)
      executeSerially(execution, level, selection, sources, finish)
    } else {
      payload.hold(1)
      executeRows(execution, level, selection, sources, built)
      payload.release(1)
    }
    execution.step()
    execution.engine.flush()
  })
}

/** Each field of a mutation, with all beneath it, ends before the next begins, and sees nothing cached before it. */
const executeSerially = (
  execution: Execution,
  level: Level,
  selection: Selection,
  sources: ReadonlyArray<unknown>,
  finish: () => void
): void => {
  const payload = level.payloads[0]
  const fields = selection.fields.filter((field) => field.access !== "typename")
  let position = 0
  const advance = (): void => {
    do {
      if (position === fields.length) return finish()
      // What a null has interrupted beneath the last field may still be cleaning up, as by a rollback.
      if (execution.isStopped || execution.engine.waitsForEffects(advance)) return
      const field = fields[position++]
      payload.hold(1)
      execution.engine.clearCache()
      resolveColumn(
        execution,
        new Column(level, field, field.shape, undefined, undefined),
        sources,
        completeAfresh,
        true
      )
    } while (payload.releaseQuietly())
  }
  payload.onSettled = advance
  advance()
}

const completeAfresh = (execution: Execution, column: Column, values: Array<unknown>): void =>
  whenReady(execution, column, values, values.slice(), (_, ready, results) => {
    execution.engine.clearCache()
    complete(execution, ready, results)
  })
