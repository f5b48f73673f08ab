import { type Cause, Effect, Exit, Scope, Stream } from "effect"
import type { ExecutionResult, SubsequentIncrementalExecutionResult, ValidatedExecutionArgs } from "graphql"
import { type EffectOptions, executeEffect, executeIncrementally, sourceEvents } from "../executor/executeEffect.ts"
import { Tally } from "../executor/run/tally.ts"
import { ErrorMask } from "./errorMask.ts"
import type { ReportsHook, RootFieldHook } from "./hooks.ts"
import type { GraphQLResponse, InterpreterOptions, ResponsePart } from "./Interpreter.ts"
import { exceeded, type Limits } from "./limits.ts"
import type { Operation } from "./operation.ts"
import { responseTo } from "./refusal.ts"
import { attach, formatErrors, toReply } from "./response.ts"
import { executeByRootField } from "./rootFields.ts"

/** What all the operations of one interpreter run with. */
export interface Settings {
  readonly options: InterpreterOptions<unknown>
  readonly limits: Limits
  readonly rootField: ReadonlyArray<RootFieldHook<never>>
  readonly fieldReports: ReadonlyArray<ReportsHook<never>>
}

const formatPart = ({ incremental, completed, ...part }: SubsequentIncrementalExecutionResult): ResponsePart =>
  ({
    ...part,
    ...(incremental && { incremental: incremental.map(formatErrors) }),
    ...(completed && { completed: completed.map(formatErrors) })
  }) as unknown as ResponsePart

/** Runs one valid operation, masks its errors, and logs and reports what happened. */
export class Runner {
  private readonly settings: Settings
  private readonly operation: Operation
  private readonly args: ValidatedExecutionArgs
  private readonly mask: ErrorMask
  private readonly tally: Tally | undefined

  constructor(settings: Settings, operation: Operation, args: ValidatedExecutionArgs) {
    this.settings = settings
    this.operation = operation
    this.args = args
    this.mask = new ErrorMask(settings.options)
    this.tally = settings.fieldReports.length > 0 ? new Tally() : undefined
  }

  /** One response, in which `@defer` and `@stream` count for nothing. */
  whole(args: ValidatedExecutionArgs = this.args): Effect.Effect<GraphQLResponse> {
    const { rootField } = this.settings
    const result: Effect.Effect<ExecutionResult> =
      rootField.length === 0
        ? executeEffect(args, this.executorOptions())
        : Effect.suspend(() => executeByRootField(this.operation, args, this.executorOptions(), rootField))
    return this.conclude(result, formatErrors)
  }

  /** A first response with the parts that follow it. A root field under a wrapper has no later parts. */
  inParts(scope: Scope.Scope): Effect.Effect<GraphQLResponse> {
    if (this.settings.rootField.length > 0) return this.whole()
    return Effect.flatMap(Effect.context(), (context) =>
      this.conclude(Scope.provide(executeIncrementally(this.args, this.executorOptions()), scope), (outcome) => {
        if (!("initialResult" in outcome)) return formatErrors(outcome)
        const parts = outcome.subsequentResults.pipe(
          Stream.mapEffect((part) => Effect.as(this.report(), formatPart(part))),
          Stream.catchCause((cause) =>
            Stream.fromEffect(Effect.map(this.cutShort(cause), ({ errors = [] }) => ({ errors, hasNext: false })))
          )
        )
        return attach(formatErrors(outcome.initialResult), { parts: Stream.provideContext(parts, context) })
      })
    )
  }

  /** Starts a subscription. Its events run with the services that it started with. */
  events(scope: Scope.Scope): Effect.Effect<GraphQLResponse> {
    const started = Scope.provide(sourceEvents(this.args, this.executorOptions()), scope)
    return Effect.matchCauseEffect(Effect.zip(started, Effect.context()), {
      onFailure: (cause) => this.cutShort(cause),
      onSuccess: ([source, context]) => {
        const events = source.pipe(
          Stream.mapEffect((rootValue) => this.whole({ ...this.args, rootValue })),
          Stream.catchCause((cause) => Stream.fromEffect(this.cutShort(cause))),
          Stream.map((response) => toReply(response).response)
        )
        return Exit.succeed(attach({}, { events: Stream.provideContext(events, context) }))
      }
    })
  }

  private executorOptions(): EffectOptions {
    const { options, limits } = this.settings
    const error = (): Error => exceeded("maxValues", `The result has more than ${limits.maxValues} values`)
    const budget = { left: limits.maxValues, error }
    return { maxWait: options.maxWait, mapError: this.mask.mapError.bind(this.mask), tally: this.tally, budget }
  }

  private conclude<A>(result: Effect.Effect<A>, f: (result: A) => GraphQLResponse): Effect.Effect<GraphQLResponse> {
    return Effect.matchCauseEffect(
      Effect.onExit(result, () => this.report()),
      {
        onSuccess: (value) => Exit.succeed(f(value)),
        onFailure: (cause) => Effect.map(this.cutShort(cause), (response) => ({ ...response, data: null }))
      }
    )
  }

  private cutShort(cause: Cause.Cause<unknown>): Effect.Effect<GraphQLResponse> {
    return Effect.andThen(this.report(), responseTo(cause, this.settings.options.unmask))
  }

  private report(): Effect.Effect<void> {
    if (this.tally === undefined) return this.mask.log()
    const reports = this.tally.take()
    return Effect.all([this.mask.log(), ...this.settings.fieldReports.map((hook) => hook(reports))], { discard: true })
  }
}
