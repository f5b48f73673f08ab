/** Typed events for subscriptions, within one process or across replicas. */
import { Transaction } from "@sycorax/effect-query"
import { Effect, Layer, Queue, Schema, type Scope, Stream } from "effect"
import type { Redis } from "effect/persistence"
import type { GraphQLError } from "graphql"
import { Broker, type BrokerOptions, makeBroker, type RemoteOptions } from "./topics/broker.ts"
import { type Link, TopicError } from "./topics/link.ts"
import { redisLink } from "./topics/redis.ts"
import type { Envelope } from "./topics/subscribers.ts"

export { Broker, type BrokerOptions, type RemoteOptions, TopicError }

/** Events of one type. A key narrows a subscription to the events that were published with it. */
export interface Topic<in out A> {
  readonly name: string
  /** Inside a SQL transaction, the event is checked now and sent after the commit. A rollback discards it. */
  readonly publish: (value: A, key?: string | number) => Effect.Effect<void, TopicError, Broker>
  /** Listens from now until the scope ends. The Stream fails only if its reader falls too far behind. */
  readonly subscribe: (
    key?: string | number
  ) => Effect.Effect<Stream.Stream<A, GraphQLError>, never, Broker | Scope.Scope>
}

const publish = (event: Envelope): Effect.Effect<void, TopicError, Broker> =>
  Broker.use((broker) =>
    Effect.andThen(
      broker.check?.(event) ?? Effect.void,
      Transaction.afterCommit((wasHeld) => broker.publish(event, wasHeld))
    )
  )

/**
 * Defines a topic. Events travel in the JSON form of the Schema, whichever layer carries them.
 *
 * ```ts
 * const Rentals = Topic.make("rentals", Rental)
 * field(Rental, { args: { book: Schema.Int }, resolve: ({ book }) => Stream.unwrap(Rentals.subscribe(book)) })
 * ```
 */
export const make = <A, I>(name: string, schema: Schema.Codec<A, I>): Topic<A> => {
  const codec = Schema.toCodecJson(schema)
  const encode = Schema.encodeEffect(codec)
  const decode = Schema.decodeUnknownEffect(codec)
  const invalid = (cause: Schema.SchemaError): TopicError =>
    new TopicError({
      reason: "Invalid",
      message: `The event does not fit the topic "${name}": ${cause.message}`,
      cause
    })
  // A replica that runs another version may publish what this one cannot read, which must not end a subscription.
  const read = (payload: unknown): Effect.Effect<ReadonlyArray<A>> =>
    Effect.matchEffect(decode(payload), {
      onSuccess: (value) => Effect.succeed([value]),
      onFailure: (error) => Effect.as(Effect.logWarning(invalid(error).message), [])
    })
  return {
    name,
    publish: (value, key) =>
      Effect.flatMap(Effect.mapError(encode(value), invalid), (payload) =>
        publish([name, key?.toString() ?? null, payload])
      ),
    subscribe: (key) =>
      Effect.map(
        Broker.use((broker) => broker.subscribe(name, key?.toString() ?? null)),
        (payloads) => Stream.flattenIterable(Stream.mapEffect(payloads, read))
      )
  }
}

/** Events stay in this process. */
export const layerMemory = (options?: BrokerOptions): Layer.Layer<Broker> =>
  Layer.effect(Broker, Effect.orDie(makeBroker(undefined, options)))

/** Events travel through Redis Pub/Sub. One may take 1 MiB. */
export const layerRedis = (options?: RemoteOptions): Layer.Layer<Broker, TopicError, Redis.Redis> =>
  Layer.effect(
    Broker,
    Effect.flatMap(redisLink, (link) => makeBroker(link, options))
  )

/** The part of `PgClient` from `@effect/sql-pg` that topics use. */
export interface PostgresClient {
  readonly listen: (
    channel: string
  ) => Effect.Effect<Queue.Dequeue<{ readonly payload: string }, unknown>, unknown, Scope.Scope>
  readonly notify: (channel: string, payload: string) => Effect.Effect<void, unknown>
}

/** Events travel through LISTEN and NOTIFY, as in `layerPostgres(PgClient.PgClient)`. One may take 7,999 bytes. */
export const layerPostgres = <R>(
  client: Effect.Effect<PostgresClient, never, R>,
  options?: RemoteOptions
): Layer.Layer<Broker, TopicError, Exclude<R, Scope.Scope>> =>
  Layer.effect(
    Broker,
    Effect.flatMap(client, (pg) => {
      const link: Link = {
        name: "PostgreSQL",
        maxBytes: 7999,
        send: (channel, text) => pg.notify(channel, text),
        listen: (channel) => Effect.map(pg.listen(channel), (queue) => Effect.map(Queue.take(queue), (n) => n.payload))
      }
      return makeBroker(link, options)
    })
  )
