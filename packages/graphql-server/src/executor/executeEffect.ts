/** The entry points of the interpreter. */
import { Query } from "@sycorax/effect-query"
import { Cause, Effect, Exit, type Scope, Stream } from "effect"
import type { ExecutionResult, GraphQLError } from "graphql"
import { noteExecutionContext } from "../internal/openTransactions.ts"
import type {
  InitialIncrementalExecutionResult,
  SubsequentIncrementalExecutionResult,
  ValidatedExecutionArgs
} from "../internal/versions/types.ts"
import { channels, isHeard } from "./diagnostics.ts"
import { settleEvents, SubscriptionField } from "./eventSource.ts"
import { leave } from "./incremental/items.ts"
import { locate, toGraphQLError } from "./run/errors.ts"
import { Execution, type Options } from "./run/execution.ts"
import { executeOperation, executeTraced, type Outcome, rootSelection } from "./run/operation.ts"

export type EffectOptions = Pick<
  Options,
  "maxWait" | "mapError" | "budget" | "tally" | "onUnreported" | "onFailureAsData"
>

const run = (
  args: ValidatedExecutionArgs,
  options: EffectOptions,
  incremental: Options["incremental"]
): Effect.Effect<Outcome> =>
  Effect.withFiber((fiber) => {
    const { maxWait, mapError, budget, tally, onUnreported, onFailureAsData } = options
    noteExecutionContext(fiber.context)
    const execution = new Execution(args, {
      maxWait,
      mapError,
      budget,
      tally,
      onUnreported,
      onFailureAsData,
      incremental,
      context: fiber.context,
      fiber
    })
    return Effect.callback<Outcome>((resume) => {
      // See Note [Closures in properties].
      const onAbort = (reason: unknown): void => execution.stop(reason, () => resume(Exit.die(reason)))
      execution.onAbort = onAbort
      const onDone = (outcome: Outcome): void => resume(Exit.succeed(outcome))
      if (isHeard(channels.execute)) executeTraced(channels.execute, execution, onDone, executeOperation)
      else executeOperation(execution, onDone)
      return Effect.callback<void>((stopped) => execution.stop(undefined, () => stopped(Exit.void)))
    })
  })

/**
 * Executes with the services of the calling fiber, in its run if it has one. `@defer` and `@stream` count for
 * nothing. An interruption waits for the finalizers of the resolvers.
 */
export const executeEffect = (args: ValidatedExecutionArgs, options: EffectOptions): Effect.Effect<ExecutionResult> =>
  run(args, options, "ignore") as Effect.Effect<ExecutionResult>

/** The error that the first root field has if it fails with this cause. */
export const rootFieldError = (
  args: ValidatedExecutionArgs,
  options: EffectOptions,
  cause: Cause.Cause<unknown>
): GraphQLError => {
  const execution = new Execution(args, { ...options, incremental: "ignore" })
  const [field] = rootSelection(execution).fields
  const path = { prev: undefined, key: field.responseName, typename: field.parentType.name }
  return locate(execution, field, path, cause)
}

export interface Incremental {
  readonly initialResult: InitialIncrementalExecutionResult
  readonly subsequentResults: Stream.Stream<SubsequentIncrementalExecutionResult>
}

/** Reads an iterator. Closing it is left to the scope, whether or not the Stream ever runs. */
const streamOf = <A>(iterator: AsyncIterator<A>): Stream.Stream<A> =>
  Stream.fromEffectRepeat(
    Effect.flatMap(
      Effect.promise(() => iterator.next()),
      (step) => (step.done ? Cause.done() : Exit.succeed(step.value))
    )
  )

/** As `executeEffect`, with `@defer` and `@stream`. Their work ends with the scope. */
export const executeIncrementally = (
  args: ValidatedExecutionArgs,
  options: EffectOptions
): Effect.Effect<ExecutionResult | Incremental, never, Scope.Scope> =>
  Effect.map(
    Effect.acquireRelease(
      run(args, options, "deliver"),
      (outcome) => ("initialResult" in outcome ? Effect.promise(() => outcome.subsequentResults.return()) : Exit.void),
      { interruptible: true }
    ),
    (outcome) =>
      "initialResult" in outcome
        ? { initialResult: outcome.initialResult, subsequentResults: streamOf(outcome.subsequentResults) }
        : outcome
  )

/** The events of a subscription, whose resources end with the scope; or the error that keeps it from starting. */
export const sourceEvents = (
  args: ValidatedExecutionArgs,
  options: EffectOptions
): Effect.Effect<Stream.Stream<unknown, GraphQLError>, GraphQLError, Scope.Scope> =>
  Effect.flatMap(
    Effect.try({
      try: () => new SubscriptionField(new Execution(args, { ...options, incremental: "ignore" })),
      catch: toGraphQLError
    }),
    (field) => {
      const located = (cause: Cause.Cause<unknown>): Exit.Exit<never, GraphQLError> => Exit.fail(field.locate(cause))
      const opened = Effect.flatMap(Query.run(Effect.suspend(() => settleEvents(field.subscribe()))), (events) => {
        if (Stream.isStream(events)) return Exit.succeed(events as Stream.Stream<unknown, unknown>)
        return Effect.map(
          Effect.acquireRelease(
            Effect.sync(() => events[Symbol.asyncIterator]()),
            (iterator) => Effect.sync(() => leave(iterator))
          ),
          streamOf
        )
      })
      return Effect.map(Effect.catchCause(opened, located), (events) =>
        Stream.catchCause(events, (cause) => Stream.fromEffect(located(cause)))
      )
    }
  )
