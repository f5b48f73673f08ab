import { type Cause, Effect, Exit, Scope, Stream } from "effect"
import type { ExecutionResult, GraphQLError, GraphQLFormattedError, GraphQLResolveInfo } from "graphql"
import { type EffectOptions, executeEffect, executeIncrementally, sourceEvents } from "../executor/executeEffect.ts"
import { type Allowance, Budget } from "../executor/run/budget.ts"
import { Tally } from "../executor/run/tally.ts"
import type { SubsequentIncrementalExecutionResult, ValidatedExecutionArgs } from "../internal/versions/types.ts"
import { declaredError, ErrorMask } from "./errorMask.ts"
import type { ReportsHook, RootFieldHook } from "./hooks.ts"
import type { InterpreterOptions } from "./Interpreter.ts"
import type { AllLimits } from "./limits.ts"
import type { GraphQLResponse, ResponsePart } from "./messages.ts"
import type { Operation } from "./operation.ts"
import { responseTo } from "./refusal.ts"
import { attach, formatError, formatErrors, toReply } from "./response.ts"
import { executeByRootField } from "./rootFields.ts"
import { sourceInsideHooks } from "./sources.ts"

/** What all the operations of one interpreter run with. */
export interface Settings {
  readonly options: InterpreterOptions<unknown>
  readonly limits: AllLimits
  readonly refuse: (limit: keyof Allowance) => GraphQLError
  readonly rootField: ReadonlyArray<RootFieldHook<never>>
  readonly fieldReports: ReadonlyArray<ReportsHook<never>>
}

const formatPart = ({ incremental, completed, ...part }: SubsequentIncrementalExecutionResult): ResponsePart =>
  ({
    ...part,
    ...(incremental && { incremental: incremental.map(formatErrors) }),
    ...(completed && { completed: completed.map(formatErrors) })
  }) as unknown as ResponsePart

/** Enough for any log or span. */
const keptFailures = 100

/** Runs one valid operation, or one event of a subscription; masks its errors, and logs and reports what happened. */
export class Runner {
  private readonly settings: Settings
  private readonly operation: Operation
  private readonly args: ValidatedExecutionArgs
  private readonly mask: ErrorMask
  private readonly tally: Tally | undefined
  private readonly budget: Budget
  private failuresAsData: Array<GraphQLFormattedError> | undefined = undefined

  constructor(settings: Settings, operation: Operation, args: ValidatedExecutionArgs) {
    this.settings = settings
    this.operation = operation
    this.args = args
    this.mask = new ErrorMask(settings.options, settings.limits)
    this.budget = new Budget(settings.limits, settings.refuse)
    this.tally = settings.fieldReports.length > 0 ? new Tally() : undefined
  }

  /** One response, in which `@defer` and `@stream` count for nothing. */
  whole(): Effect.Effect<GraphQLResponse> {
    const { args } = this
    const { rootField } = this.settings
    const result: Effect.Effect<ExecutionResult> =
      rootField.length === 0
        ? executeEffect(args, this.executorOptions())
        : Effect.suspend(() => executeByRootField(this.operation, args, this.executorOptions(), rootField))
    return this.conclude(result, (found) => this.respond(found))
  }

  /** A first response with the parts that follow it. A root field under a wrapper has no later parts. */
  inParts(scope: Scope.Scope): Effect.Effect<GraphQLResponse> {
    if (this.settings.rootField.length > 0) return this.whole()
    return Effect.flatMap(Effect.context(), (context) =>
      this.conclude(Scope.provide(executeIncrementally(this.args, this.executorOptions()), scope), (outcome) => {
        if (!("initialResult" in outcome)) return this.respond(outcome)
        const parts = outcome.subsequentResults.pipe(
          Stream.mapEffect((part) => Effect.as(this.report(), formatPart(part))),
          Stream.catchCause((cause) =>
            Stream.fromEffect(Effect.map(this.cutShort(cause), ({ errors = [] }) => ({ errors, hasNext: false })))
          )
        )
        return attach(this.respond(outcome.initialResult), { parts: Stream.provideContext(parts, context) })
      })
    )
  }

  /** Starts a subscription. Its events run with the services that it started with. */
  events(scope: Scope.Scope): Effect.Effect<GraphQLResponse> {
    const { settings, operation, args } = this
    const opened =
      settings.rootField.length === 0
        ? sourceEvents(args, this.executorOptions())
        : sourceInsideHooks(operation, args, this.executorOptions(), settings.rootField)
    const started = Scope.provide(opened, scope)
    return Effect.matchCauseEffect(Effect.zip(started, Effect.context()), {
      onFailure: (cause) => this.cutShort(cause),
      onSuccess: ([source, context]) => {
        const events = source.pipe(
          Stream.mapEffect((rootValue) => new Runner(settings, operation, { ...args, rootValue }).whole()),
          Stream.catchCause((cause) => Stream.fromEffect(this.cutShort(cause))),
          Stream.map((response) => toReply(response).response)
        )
        return Exit.succeed(attach({}, { events: Stream.provideContext(events, context) }))
      }
    })
  }

  private executorOptions(): EffectOptions {
    const { mask, tally, budget } = this
    return {
      maxWait: this.settings.options.maxWait,
      mapError: mask.mapError.bind(mask),
      onUnreported: mask.unreported.bind(mask),
      onFailureAsData: this.noteFailure.bind(this),
      tally,
      budget
    }
  }

  private noteFailure(failure: unknown, info: GraphQLResolveInfo): void {
    const failures = (this.failuresAsData ??= [])
    if (failures.length < keptFailures) failures.push(formatError(declaredError(failure, info)))
  }

  private respond(result: ExecutionResult): GraphQLResponse {
    const { overflow } = this.budget
    const errors = overflow && result.errors?.filter((error) => error !== overflow)
    const response = formatErrors(errors ? { ...result, errors: [...errors, overflow] } : result)
    return this.failuresAsData ? attach(response, { failuresAsData: this.failuresAsData }) : response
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
