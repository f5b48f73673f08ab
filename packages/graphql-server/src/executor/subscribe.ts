import { Query } from "@sycorax/effect-query"
import { Cause, Effect, Exit, Stream } from "effect"
import type { ExecutionArgs, ExecutionResult } from "graphql"
import { assertOwnSchema } from "../internal/otherCopies.ts"
import { validateSubscriptionArgs } from "../internal/versions/execution.ts"
import type { ValidatedExecutionArgs } from "../internal/versions/types.ts"
import { isGraphQL16 } from "../internal/versions/version.ts"
import { channels, isHeard, operationMessage, trace } from "./diagnostics.ts"
import { assertEvents, type Events, NoEvents, settleEvents, SubscriptionField } from "./eventSource.ts"
import { executeValidated } from "./execute.ts"
import { generatorOf, type Producer } from "./generator.ts"
import { toGraphQLError } from "./run/errors.ts"
import { Execution } from "./run/execution.ts"
import { isPending } from "./run/values.ts"

type Subscription = AsyncGenerator<ExecutionResult, void, void> | ExecutionResult

/** To graphql 16, `@defer` and `@stream` are directives like any other. */
const incremental = isGraphQL16 ? "ignore" : "refuse"

/** Takes an event only when a result is asked for, and executes each in a run of its own. */
class Responses implements Producer<ExecutionResult> {
  private readonly args: ValidatedExecutionArgs
  private readonly events: AsyncIterator<unknown>
  private readonly isStream: boolean
  private state: "idle" | "reading" | "ended" = "idle"
  private executing: Execution | undefined = undefined

  constructor(args: ValidatedExecutionArgs, events: Events) {
    this.args = args
    this.isStream = Stream.isStream(events)
    this.events = (
      Stream.isStream(events) ? Stream.toAsyncIterable(events as Stream.Stream<unknown, unknown>) : events
    )[Symbol.asyncIterator]()
  }

  async next(): Promise<ExecutionResult | undefined> {
    this.state = "reading"
    const event = await (async () => this.events.next())().catch((error) => {
      this.state = "ended"
      throw error
    })
    if (event.done) this.state = "ended"
    if (this.state === "ended") return undefined
    this.state = "idle"
    this.executing = new Execution(
      { ...this.args, rootValue: event.value, externalAbortSignal: undefined },
      { incremental }
    )
    return (await executeValidated(this.executing)) as ExecutionResult
  }

  async stop(reason: unknown): Promise<void> {
    const { state, events, executing } = this
    this.state = "ended"
    const close = async (): Promise<unknown> => events.return?.()
    const closed = state === "ended" ? undefined : close().catch(() => {})
    if (executing !== undefined) await new Promise<void>((resolve) => executing.stop(reason, resolve))
    // An async generator answers only after the `next` that it may be stuck in.
    if (state !== "reading" || this.isStream) await closed
  }
}

const settle = async (pending: unknown, signal: AbortSignal | undefined): Promise<Exit.Exit<Events, unknown>> => {
  const exit = await Effect.runPromiseExit(Query.run(settleEvents(pending)), { signal })
  return Exit.isFailure(exit) && signal?.aborted ? Exit.die(signal.reason) : exit
}

/**
 * Subscribes, as graphql-js's `subscribe` does. A field's `subscribe` may also give a Stream, or an Effect of one.
 * Each event is executed in a run of its own, and none is taken from the source before a result is asked for.
 */
export const subscribe = (args: ExecutionArgs): Subscription | Promise<Subscription> => {
  // graphql 16 always gives a Promise.
  if (isGraphQL16) return new Promise((resolve) => resolve(start(args)))
  return isHeard(channels.subscribe)
    ? trace(channels.subscribe, operationMessage(args), () => start(args))
    : start(args)
}

const start = (args: ExecutionArgs): Subscription | Promise<Subscription> => {
  assertOwnSchema(args.schema)
  const validated = validateSubscriptionArgs(args)
  if (!("schema" in validated)) return { errors: validated }
  const signal = validated.externalAbortSignal
  let field: SubscriptionField
  try {
    field = new SubscriptionField(new Execution(validated, { incremental }))
  } catch (error) {
    return { errors: [toGraphQLError(error)] }
  }
  const respond = (exit: Exit.Exit<Events, unknown>): Subscription => {
    if (Exit.isSuccess(exit)) return generatorOf(new Responses(validated, exit.value), signal)
    const error = Cause.squash(exit.cause)
    // graphql 16 takes this for a fault of the server, and rejects.
    if (isGraphQL16 && error instanceof NoEvents) throw error
    return { errors: [field.locate(exit.cause)] }
  }
  try {
    const source = field.subscribe()
    return isPending(source) ? settle(source, signal).then(respond) : respond(Exit.succeed(assertEvents(source)))
  } catch (error) {
    return respond(Exit.die(error))
  }
}
