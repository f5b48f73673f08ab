/** The specification's CreateSourceEventStream. */
import { Query } from "@sycorax/effect-query"
import { Cause, Channel, Effect, Stream } from "effect"
import { GraphQLError, type ResponsePath } from "graphql"
import { leave } from "./incremental/items.ts"
import { collectFields } from "./plan/collectFields.ts"
import type { Field } from "./plan/field.ts"
import { argumentsOf } from "./run/arguments.ts"
import { locate } from "./run/errors.ts"
import type { Execution } from "./run/execution.ts"
import { rootSelection } from "./run/operation.ts"
import { inspect, isAsyncIterable, isPending, isPromise } from "./run/values.ts"

export type Events = AsyncIterable<unknown> | Stream.Stream<unknown, unknown, unknown>

/** It quotes what a resolver gave. */
export class NoEvents extends GraphQLError {}

/** The root field of a subscription. */
export class SubscriptionField {
  private readonly execution: Execution
  private readonly field: Field

  /** Throws if the operation has none that the schema knows. */
  constructor(execution: Execution) {
    const { args } = execution
    const root = rootSelection(execution)
    const parent = { node: args.operation, defer: undefined, variables: undefined }
    const [occurrences = []] = collectFields(args, root.type, [parent], false).fields.values()
    const nodes = occurrences.map(({ node }) => node)
    const field = [root, ...root.deferred.map(({ selection }) => selection)]
      .flatMap(({ fields }) => fields)
      .find((field) => field.nodes[0] === nodes[0])
    if (nodes.length === 0) throw new GraphQLError("The subscription selects no field.", { nodes: args.operation })
    if (field === undefined)
      throw new GraphQLError(`The subscription field "${nodes[0].name.value}" is not defined.`, { nodes })
    this.execution = execution
    this.field = field
  }

  /** Calls the field's `subscribe`. What it gives may still be a Promise or an Effect. */
  subscribe(): unknown {
    const { execution, field } = this
    const { rootValue, contextValue, subscribeFieldResolver, externalAbortSignal } = execution.args
    const info = { ...execution.infos.make(field, this.path), getAbortSignal: () => externalAbortSignal }
    return (field.definition.subscribe ?? subscribeFieldResolver)(
      rootValue,
      argumentsOf(execution, field)(),
      contextValue,
      info
    )
  }

  locate(cause: Cause.Cause<unknown>): GraphQLError {
    const error = Cause.squash(cause)
    const shown = error instanceof NoEvents ? Cause.die(this.execution.misfit(error)) : cause
    return locate(this.execution, this.field, this.path, shown)
  }

  private get path(): ResponsePath {
    return { prev: undefined, key: this.field.responseName, typename: this.field.parentType.name }
  }
}

export const assertEvents = (value: unknown): Events => {
  if (value instanceof Error) throw value
  if (Stream.isStream(value)) return withRunPerPull(value)
  if (isAsyncIterable(value)) return value
  throw new NoEvents(`Subscription field must return Async Iterable. Received: ${inspect(value)}.`)
}

/** A source that comes after an abort has no reader, and is closed at once. */
const awaitSource = (thenable: PromiseLike<unknown>): Effect.Effect<unknown> => {
  const promise = Promise.resolve(thenable)
  const close = (source: unknown): unknown => isAsyncIterable(source) && leave(source[Symbol.asyncIterator]())
  return Effect.onInterrupt(
    Effect.promise(() => promise),
    () => Effect.sync(() => void promise.then(close).catch(() => {}))
  )
}

/** The events that a `subscribe` function gave, at once or by way of Promises and Effects. */
export const settleEvents = (value: unknown): Effect.Effect<Events, unknown> => {
  if (!isPending(value)) return Effect.sync(() => assertEvents(value))
  return Effect.flatMap(
    isPromise(value) ? awaitSource(value) : (value as Effect.Effect<unknown, unknown>),
    settleEvents
  )
}

/** A Stream may make queries too. One run for its whole life would answer them from an ever older cache. */
const withRunPerPull = (stream: Stream.Stream<unknown, unknown, unknown>): Stream.Stream<unknown, unknown, unknown> =>
  Stream.fromChannel(
    Channel.fromTransform((_, scope) =>
      Effect.map(Query.run(Channel.toPullScoped(Stream.toChannel(stream), scope)), (pull) => Query.run(pull))
    )
  )
