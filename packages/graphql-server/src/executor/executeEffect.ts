/** The entry point of the interpreter. */
import { type Duration, Effect, Exit } from "effect"
import { type ExecutionArgs, type ExecutionResult, validateExecutionArgs } from "graphql"
import type { MapError } from "./run/errors.ts"
import { Execution } from "./run/execution.ts"
import { executeOperation } from "./run/operation.ts"

export interface EffectExecutionArgs extends Omit<ExecutionArgs, "abortSignal"> {
  readonly maxWait?: Duration.Input | undefined
  readonly mapError?: MapError | undefined
}

/**
 * Executes with the services of the calling fiber, in its run if it has one. `@defer` and `@stream` count for
 * nothing. An interruption waits for the finalizers of the resolvers.
 */
export const executeEffect = (args: EffectExecutionArgs): Effect.Effect<ExecutionResult> =>
  Effect.withFiber((fiber) => {
    const validated = validateExecutionArgs(args)
    if (!("schema" in validated)) return Exit.succeed({ errors: validated })
    const { maxWait, mapError } = args
    const execution = new Execution(validated, {
      incremental: "ignore",
      context: fiber.context,
      fiber,
      maxWait,
      mapError
    })
    return Effect.callback<ExecutionResult>((resume) => {
      execution.onAbort = (reason) => execution.stop(reason, () => resume(Exit.die(reason)))
      executeOperation(execution, (result) => resume(Exit.succeed(result as ExecutionResult)))
      return Effect.callback<void>((stopped) => execution.stop(undefined, () => stopped(Exit.void)))
    })
  })
