import { Cause, Context, Duration, Effect, Layer, Queue, type Scope, Semaphore, Stream } from "effect"
import type { EachMessagePayload } from "kafkajs"
import { FixtureError } from "../fixtures/FixtureError.ts"
import { attempt, couldNot } from "../fixtures/internal/attempt.ts"
import { randomName } from "../fixtures/internal/names.ts"
import { inRealTime } from "../internal/environment.ts"
import { connect } from "./client.ts"
import { Cluster } from "./cluster.ts"

/** A record that was read. Its key, value and headers are decoded as UTF-8. */
export interface ConsumedRecord {
  readonly key: string | null
  readonly value: string | null
  /** The value as it was sent. */
  readonly bytes: Uint8Array | null
  readonly headers: Readonly<Record<string, string>>
  readonly partition: number
  readonly offset: number
}

/** What `take` and `records` need. */
export class Consumer extends Context.Service<
  Consumer,
  { readonly next: (topic: string) => Effect.Effect<ConsumedRecord, FixtureError> }
>()("@sycorax/testkit/TestKafka/Consumer") {}

type Inbox = Queue.Queue<ConsumedRecord, FixtureError>

const toRecord = ({ message, partition }: EachMessagePayload): ConsumedRecord => ({
  key: message.key?.toString() ?? null,
  value: message.value?.toString() ?? null,
  bytes: message.value && new Uint8Array(message.value),
  headers: Object.fromEntries(
    Object.entries(message.headers ?? {}).map(([name, value]) => [name, String(value ?? "")])
  ),
  partition,
  offset: Number(message.offset)
})

/** Each topic has a group of its own: kafkajs cannot add a topic to a running consumer, and a rebalance takes seconds. */
const fill = Effect.fnUntraced(function* (
  inbox: Inbox,
  topic: string
): Effect.fn.Return<void, FixtureError, Cluster | Scope.Scope> {
  const groupId = yield* randomName()
  const action = `consume "${topic}"`
  const consumer = yield* connect((kafka) =>
    kafka.consumer({ groupId, maxWaitTimeInMs: 100, retry: { restartOnFailure: async () => false } })
  )
  consumer.on(consumer.events.CRASH, ({ payload }) =>
    Queue.failCauseUnsafe(inbox, Cause.fail(couldNot(action)(payload.error)))
  )
  // Uninterruptible, because a consumer that is disconnected while it joins its group goes on running.
  yield* Effect.uninterruptible(
    attempt(action, async () => {
      await consumer.subscribe({ topic, fromBeginning: true })
      await consumer.run({
        autoCommit: false,
        eachMessage: async (payload) => void Queue.offerUnsafe(inbox, toRecord(payload))
      })
    })
  )
})

/** A consumer that reads each topic from its beginning, in a group with a random name, and hands out each record once. */
export const layerConsumer: Layer.Layer<Consumer, never, Cluster> = Layer.effect(
  Consumer,
  Effect.gen(function* () {
    const [cluster, scope] = [yield* Cluster, yield* Effect.scope]
    const inboxes = new Map<string, Inbox>()
    const inTurn = Semaphore.makeUnsafe(1).withPermits(1)
    const inboxOf = Effect.fnUntraced(function* (topic: string) {
      const known = inboxes.get(topic)
      if (known !== undefined) return known
      const inbox: Inbox = yield* Queue.unbounded<ConsumedRecord, FixtureError>()
      inboxes.set(topic, inbox)
      // The fiber has its own scope, so that it is through with joining before it disconnects.
      yield* Effect.andThen(fill(inbox, topic), Effect.never).pipe(
        Effect.scoped,
        Effect.catch((error) => Queue.fail(inbox, error)),
        Effect.provideService(Cluster, cluster),
        Effect.forkIn(scope)
      )
      return inbox
    }, Effect.uninterruptible)
    return { next: (topic) => Effect.flatMap(inTurn(inboxOf(topic)), Queue.take) }
  })
)

/** The records of a topic that have not been taken yet, without end. */
export const records = (topic: string): Stream.Stream<ConsumedRecord, FixtureError, Consumer> =>
  Stream.fromEffectRepeat(Consumer.use(({ next }) => next(topic)))

/** The next `count` records of a topic. Fails if they take longer than `timeout` (30 seconds) of real time. */
export const take = Effect.fnUntraced(function* (
  topic: string,
  count: number,
  options?: { readonly timeout?: Duration.Input | undefined }
): Effect.fn.Return<Array<ConsumedRecord>, FixtureError, Consumer> {
  const { next } = yield* Consumer
  const limit = Duration.fromInputUnsafe(options?.timeout ?? "30 seconds")
  const taken: Array<ConsumedRecord> = []
  const gather = Effect.gen(function* () {
    while (taken.length < count) taken.push(yield* next(topic))
  })
  yield* inRealTime(Effect.timeoutOption(gather, limit))
  if (taken.length >= count) return taken
  const message = `Only ${taken.length} of ${count} records arrived on "${topic}" within ${Duration.format(limit)}.`
  return yield* new FixtureError({ message })
})
