/** The entry points that have graphql-js's signatures. */
import type { ExecutionArgs, ExecutionResult } from "graphql"
import { assertOwnSchema } from "../internal/otherCopies.ts"
import { abortedError, validateExecutionArgs } from "../internal/versions/execution.ts"
import type { ExperimentalIncrementalExecutionResults, ValidatedExecutionArgs } from "../internal/versions/types.ts"
import { assertGraphQL17, isGraphQL16 } from "../internal/versions/version.ts"
import { channels, isHeard, operationMessage, trace } from "./diagnostics.ts"
import { toGraphQLError } from "./run/errors.ts"
import { Execution, type Options } from "./run/execution.ts"
import { executeOperation, type Outcome } from "./run/operation.ts"

/** Executes, and gives a Promise only if something had to be waited for. */
export const executeValidated = (execution: Execution): Outcome | Promise<Outcome> => {
  const signal = execution.args.externalAbortSignal
  signal?.throwIfAborted()
  let early: { readonly failed: boolean; readonly value: unknown } | undefined
  let settle = (failed: boolean, value: unknown): void => void (early ??= { failed, value })
  const onSignal = (): void => execution.onAbort(signal!.reason)
  const end = (failed: boolean, value: unknown): void => {
    signal?.removeEventListener("abort", onSignal)
    settle(failed, value)
  }
  // See Note [Closures in properties].
  const onAbort = (reason: unknown): void => {
    const result: ExecutionResult = { errors: [toGraphQLError(reason)], data: null }
    const stopped = new Promise<ExecutionResult>((resolve) => execution.stop(reason, () => resolve(result)))
    end(true, abortedError(reason, stopped))
  }
  execution.onAbort = onAbort
  signal?.addEventListener("abort", onSignal)
  executeOperation(execution, (outcome) => end(false, outcome))
  if (early === undefined) {
    return new Promise(
      (resolve, reject) => (settle = (failed, value) => (failed ? reject(value) : resolve(value as Outcome)))
    )
  }
  if (early.failed) throw early.value
  return early.value as Outcome
}

const validateAndExecute = (args: ExecutionArgs, options: Options): Outcome | Promise<Outcome> => {
  assertOwnSchema(args.schema)
  const validated: ValidatedExecutionArgs | NonNullable<ExecutionResult["errors"]> = validateExecutionArgs(args)
  return "schema" in validated ? executeValidated(new Execution(validated, options)) : { errors: validated }
}

const executeWith = (args: ExecutionArgs, options: Options): Outcome | Promise<Outcome> =>
  isHeard(channels.execute)
    ? trace(channels.execute, operationMessage(args), () => validateAndExecute(args, options))
    : validateAndExecute(args, options)

/**
 * Executes a query or a mutation, as graphql-js's `execute` does. A resolver may also return a Query or an Effect
 * that needs no services; all of those share one run. Plans are cached with the document, so parse each text once.
 */
export const execute = (args: ExecutionArgs): ExecutionResult | Promise<ExecutionResult> => {
  // To graphql 16 these are directives like any other.
  if (isGraphQL16) return executeWith(args, { incremental: "ignore" }) as ExecutionResult | Promise<ExecutionResult>
  if (args.schema.getDirective("defer") || args.schema.getDirective("stream")) {
    throw new Error(
      "The provided schema unexpectedly contains experimental directives (@defer or @stream). These directives may only be utilized if experimental execution features are explicitly enabled."
    )
  }
  return executeWith(args, { incremental: "refuse" }) as ExecutionResult | Promise<ExecutionResult>
}

/** As `execute`, with `@defer` and `@stream`. Deferred work starts when the first subsequent result is asked for. */
export const experimentalExecuteIncrementally = (
  args: ExecutionArgs
):
  | ExecutionResult
  | ExperimentalIncrementalExecutionResults
  | Promise<ExecutionResult | ExperimentalIncrementalExecutionResults> => {
  assertGraphQL17("Incremental delivery (@defer and @stream)")
  return executeWith(args, { incremental: "deliver" })
}
