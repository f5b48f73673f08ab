/** One member of a consumer group. It reads ahead into an inbox for each topic that it has been asked for. */
import { Cause, Effect, Fiber, Queue, Schedule, type Scope, Semaphore } from "effect"
import type { Consumer, EachMessagePayload } from "kafkajs"
import { isUtf8 } from "node:buffer"
import type { FixtureError } from "../fixtures/FixtureError.ts"
import { attempt, couldNot } from "../fixtures/internal/attempt.ts"
import { inRealTime } from "../internal/realTime.ts"
import { connect, loadLibrary } from "./client.ts"
import { Cluster } from "./cluster.ts"
import { withCodecs, withoutCodecs } from "./compression.ts"

/** A record that was read. Its key, value and headers are decoded as UTF-8. */
export interface ConsumedRecord {
  readonly key: string | null
  /** The key as it was sent, if that is not UTF-8. */
  readonly keyBytes?: Uint8Array
  readonly value: string | null
  /** The value as it was sent. */
  readonly bytes: Uint8Array | null
  readonly headers: Readonly<Record<string, string>>
  readonly partition: number
  readonly offset: number
}

export interface Member {
  readonly next: (topic: string) => Effect.Effect<ConsumedRecord, FixtureError>
}

interface Inbox {
  readonly queue: Queue.Queue<ConsumedRecord, FixtureError>
  /** The last offset that was read from each partition. After a rebalance, what is not committed comes again. */
  readonly read: Map<number, number>
  /** The last offset that was handed out from each partition. */
  readonly taken: Map<number, number>
}

const toRecord = ({ message, partition }: EachMessagePayload): ConsumedRecord => ({
  key: message.key?.toString() ?? null,
  ...(message.key && !isUtf8(message.key) && { keyBytes: new Uint8Array(message.key) }),
  value: message.value?.toString() ?? null,
  bytes: message.value && new Uint8Array(message.value),
  headers: Object.fromEntries(
    Object.entries(message.headers ?? {}).map(([name, value]) => [name, String(value ?? "")])
  ),
  partition,
  offset: Number(message.offset)
})

/** The shortest session that brokers allow by default. The mock's rebalance lasts almost a whole one. */
const shortSession = { sessionTimeout: 6_000, heartbeatInterval: 500 }

/** A commit is refused while the group rebalances. */
const untilRebalanced = { schedule: Schedule.spaced("250 millis"), times: 60 }

export const makeMember = (options: {
  readonly cluster: Cluster["Service"]
  readonly scope: Scope.Scope
  readonly groupId: string
  readonly clientId: string | undefined
  readonly commits: boolean
}): Member => {
  const { cluster, scope, groupId, clientId, commits } = options
  const inboxes = new Map<string, Inbox>()
  const inTurn = Semaphore.makeUnsafe(1).withPermits(1)
  let session: Fiber.Fiber<void> | undefined
  let joined: Consumer | undefined

  const fail = (error: FixtureError): void => {
    for (const { queue } of inboxes.values()) withoutCodecs(() => Queue.failCauseUnsafe(queue, Cause.fail(error)))
  }

  const receive = async (payload: EachMessagePayload): Promise<void> => {
    const { queue, read } = inboxes.get(payload.topic)!
    const record = toRecord(payload)
    if (record.offset <= (read.get(record.partition) ?? -1)) return
    read.set(record.partition, record.offset)
    withoutCodecs(() => Queue.offerUnsafe(queue, record))
  }

  const join = Effect.gen(function* () {
    const library = yield* loadLibrary
    if (groupId === "") return yield* couldNot("join a group")('"groupId" is empty.')
    const retry = { restartOnFailure: async () => false }
    const config = { groupId, maxWaitTimeInMs: 100, retry, ...(commits && shortSession) }
    const consumer = yield* connect((kafka) => kafka.consumer(config), clientId)
    const topics = [...inboxes.keys()]
    const action = `consume ${topics.map((topic) => `"${topic}"`).join(", ")}`
    consumer.on(consumer.events.CRASH, ({ payload }) => fail(couldNot(action)(payload.error)))
    // Uninterruptible, because a consumer that is disconnected while it joins its group goes on running.
    yield* Effect.uninterruptible(
      attempt(action, async () => {
        await consumer.subscribe({ topics, fromBeginning: true })
        await withCodecs(library, () => consumer.run({ autoCommit: false, eachMessage: receive }))
      })
    )
    joined = consumer
    yield* Effect.addFinalizer(() => Effect.sync(() => (joined = undefined)))
  })

  /** kafkajs cannot add a topic to a running consumer, so a new topic ends the session and starts another. */
  const inboxOf = Effect.fnUntraced(function* (topic: string) {
    const known = inboxes.get(topic)
    if (known !== undefined) return known
    const queue = yield* Queue.unbounded<ConsumedRecord, FixtureError>()
    const inbox: Inbox = { queue, read: new Map(), taken: new Map() }
    inboxes.set(topic, inbox)
    const previous = session
    // The fiber has its own scope, so that it is through with joining before it disconnects.
    session = yield* (previous ? Effect.uninterruptible(Fiber.interrupt(previous)) : Effect.void).pipe(
      Effect.andThen(join),
      Effect.andThen(Effect.never),
      Effect.scoped,
      Effect.catch((error) => Effect.sync(() => fail(error))),
      Effect.provideService(Cluster, cluster),
      Effect.forkIn(scope, { startImmediately: true })
    )
    return inbox
  }, Effect.uninterruptible)

  const commit = (topic: string, { taken }: Inbox, partition: number): Effect.Effect<void, FixtureError> =>
    attempt(`commit an offset of "${topic}" for the group "${groupId}"`, async () => {
      const consumer = joined
      await consumer?.commitOffsets([{ topic, partition, offset: String(taken.get(partition)! + 1) }])
      // A consumer that is stopping ignores a commit.
      if (consumer === undefined || consumer !== joined) throw new Error("The consumer is not in the group.")
    }).pipe(Effect.retry(untilRebalanced), inRealTime)

  const next = Effect.fnUntraced(function* (topic: string) {
    const inbox = inboxes.get(topic) ?? (yield* inTurn(inboxOf(topic)))
    const record = yield* Queue.take(inbox.queue)
    if (!commits) return record
    inbox.taken.set(record.partition, record.offset)
    yield* commit(topic, inbox, record.partition)
    return record
  })

  return { next }
}
