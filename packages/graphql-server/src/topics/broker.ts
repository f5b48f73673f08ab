import { Cause, Context, Data, Deferred, type Duration, Effect, Option, Schema, type Scope, type Stream } from "effect"
import type { GraphQLError } from "graphql"
import { withDefaults } from "../interpreter/limits.ts"
import { type Envelope, Subscribers } from "./subscribers.ts"

/** An event was not published, or the store could not be reached at the start. */
export class TopicError extends Data.TaggedError("TopicError")<{
  readonly reason: "Invalid" | "TooLarge" | "Unavailable"
  readonly message: string
  readonly cause?: unknown
}> {}

/** Carries the events of all topics. */
export class Broker extends Context.Service<
  Broker,
  {
    readonly publish: (event: Envelope) => Effect.Effect<void, TopicError>
    readonly subscribe: (
      topic: string,
      key: string | null
    ) => Effect.Effect<Stream.Stream<unknown, GraphQLError>, never, Scope.Scope>
  }
>()("@sycorax/graphql-server/Topic/Broker") {}

/** The settings of every broker. */
export interface BrokerOptions {
  /** How many events may wait for one subscriber before its subscription is ended. The default is 1,000. */
  readonly maxBufferedEvents?: number | undefined
}

/** The settings of a broker that uses a store. */
export interface RemoteOptions extends BrokerOptions {
  /** The store's channel, which replicas must agree on. The default is `sycorax_topics`. */
  readonly channel?: string | undefined
  /** How long `publish` waits for the store. The default is 5 seconds. */
  readonly timeout?: Duration.Input | undefined
}

/** A store that sends text to every process that listens. */
export interface Link {
  readonly name: string
  readonly maxBytes: number
  readonly send: (channel: string, text: string) => Effect.Effect<unknown, unknown>
  /** Gives the Effect that takes the next message, and fails when the connection is lost. */
  readonly listen: (channel: string) => Effect.Effect<Effect.Effect<string, unknown>, unknown, Scope.Scope>
}

const parseEnvelope = Schema.decodeUnknownOption(
  Schema.fromJsonString(Schema.Tuple([Schema.String, Schema.NullOr(Schema.String), Schema.Unknown]))
)

const unavailable = (link: Link, cause: unknown): TopicError =>
  new TopicError({ reason: "Unavailable", message: `${link.name} cannot be reached for topics.`, cause })

/** Listens until the scope ends, and connects again whenever that fails. It returns once it is first listening. */
const keepListening = Effect.fnUntraced(function* (link: Link, channel: string, subscribers: Subscribers) {
  const first = yield* Deferred.make<void, TopicError>()
  let failures = 0
  const listen = Effect.gen(function* () {
    const take = yield* link.listen(channel)
    yield* Deferred.succeed(first, undefined)
    while (true) {
      const envelope = parseEnvelope(yield* take)
      failures = 0
      if (Option.isSome(envelope)) subscribers.deliver(envelope.value)
      else yield* Effect.logWarning(`A message on the channel "${channel}" is no event, and was passed over.`)
    }
  })
  const recover = Effect.fnUntraced(function* (cause: Cause.Cause<unknown>) {
    yield* Deferred.fail(first, unavailable(link, Cause.squash(cause)))
    if (failures === 0) yield* Effect.logWarning(`Topics lost ${link.name}. Events are missed until it is back.`, cause)
    yield* Effect.sleep(Math.min(100 * 2 ** failures++, 1000))
  })
  yield* Effect.forkScoped(Effect.forever(Effect.catchCause(Effect.scoped(listen), recover)))
  yield* Deferred.await(first)
})

/** With a link, even this process hears of its own events from the store, so all replicas see one order. */
export const makeBroker = Effect.fnUntraced(function* (
  link: Link | undefined,
  options: RemoteOptions = {}
): Effect.fn.Return<Broker["Service"], TopicError, Scope.Scope> {
  const { channel = "sycorax_topics", timeout = "5 seconds" } = options
  const subscribers = new Subscribers(withDefaults({ maxBufferedEvents: 1000 }, options).maxBufferedEvents)
  if (link !== undefined) yield* keepListening(link, channel, subscribers)

  const publish = (event: Envelope): Effect.Effect<void, TopicError> => {
    if (link === undefined) return Effect.sync(() => subscribers.deliver(event))
    const text = JSON.stringify(event)
    const bytes = new TextEncoder().encode(text).length
    if (bytes > link.maxBytes) {
      const message = `An event of "${event[0]}" takes ${bytes} bytes, and ${link.name} carries at most ${link.maxBytes}.`
      return Effect.fail(new TopicError({ reason: "TooLarge", message }))
    }
    return link.send(channel, text).pipe(
      Effect.timeout(timeout),
      Effect.mapError((cause) => unavailable(link, cause)),
      Effect.asVoid
    )
  }
  return { publish, subscribe: (topic, key) => subscribers.add(topic, key) }
})
