import { Context, Duration, Effect, Option, Schema, type Scope, type Stream } from "effect"
import type { GraphQLError } from "graphql"
import { withDefaults } from "../interpreter/limits.ts"
import { keepListening, type Line, type Link, send, TopicError } from "./link.ts"
import { type Envelope, Subscribers } from "./subscribers.ts"

/** Carries the events of all topics. */
export class Broker extends Context.Service<
  Broker,
  {
    /** `wasHeld` says that the event has waited for a commit, so that nobody can take a failure and try again. */
    readonly publish: (event: Envelope, wasHeld?: boolean) => Effect.Effect<void, TopicError>
    /** Refuses an event that can never be sent, while its transaction can still roll back. */
    readonly check?: ((event: Envelope) => Effect.Effect<void, TopicError>) | undefined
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
  /** How long the channel may be quiet before a probe tests the connection. The default is 10 seconds. */
  readonly heartbeat?: Duration.Input | undefined
}

const parseEnvelope = Schema.decodeUnknownOption(
  Schema.fromJsonString(Schema.Tuple([Schema.String, Schema.NullOr(Schema.String), Schema.Unknown]))
)

/** How much longer the event of a committed transaction may wait, as for a connection of a busy pool. */
const graceAfterCommit = Duration.minutes(1)

/** With a link, even this process hears of its own events from the store, so all replicas see one order. */
export const makeBroker = Effect.fnUntraced(function* (
  link: Link | undefined,
  options: RemoteOptions = {}
): Effect.fn.Return<Broker["Service"], TopicError, Scope.Scope> {
  const subscribers = new Subscribers(withDefaults({ maxBufferedEvents: 1000 }, options).maxBufferedEvents)
  const subscribe: Broker["Service"]["subscribe"] = (topic, key) => subscribers.add(topic, key)
  if (link === undefined) return { publish: (event) => Effect.sync(() => subscribers.deliver(event)), subscribe }

  const line: Line = {
    link,
    channel: options.channel ?? "sycorax_topics",
    timeout: Duration.fromInputUnsafe(options.timeout ?? "5 seconds"),
    heartbeat: Duration.fromInputUnsafe(options.heartbeat ?? "10 seconds"),
    scope: yield* Effect.scope
  }
  if (!Duration.isPositive(line.heartbeat)) {
    throw new RangeError('The "heartbeat" of topics must be longer than zero. Infinity turns it off.')
  }
  yield* keepListening(line, (text) =>
    Option.match(parseEnvelope(text), {
      onSome: (event) => Effect.sync(() => subscribers.deliver(event)),
      onNone: () => Effect.logWarning(`A message on the channel "${line.channel}" is no event, and was passed over.`)
    })
  )

  const textOf = (event: Envelope): Effect.Effect<string, TopicError> => {
    const text = JSON.stringify(event)
    const bytes = new TextEncoder().encode(text).length
    if (bytes <= link.maxBytes) return Effect.succeed(text)
    const message = `An event of "${event[0]}" takes ${bytes} bytes, and ${link.name} carries at most ${link.maxBytes}.`
    return Effect.fail(new TopicError({ reason: "TooLarge", message }))
  }
  return {
    check: (event) => Effect.asVoid(textOf(event)),
    publish: (event, wasHeld) =>
      Effect.flatMap(textOf(event), (text) => send(line, text, wasHeld ? graceAfterCommit : Duration.zero)),
    subscribe
  }
})
