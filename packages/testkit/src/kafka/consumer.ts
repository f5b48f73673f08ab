import { Context, Duration, Effect, Layer, Stream } from "effect"
import { FixtureError } from "../fixtures/FixtureError.ts"
import { randomName } from "../fixtures/internal/names.ts"
import { inRealTime } from "../internal/realTime.ts"
import { Cluster } from "./cluster.ts"
import { type ConsumedRecord, makeMember, type Member } from "./member.ts"

/** What `take` and `records` need. */
export class Consumer extends Context.Service<
  Consumer,
  { readonly next: (topic: string) => Effect.Effect<ConsumedRecord, FixtureError> }
>()("@sycorax/testkit/TestKafka/Consumer") {}

/**
 * A consumer that hands out each record once. With a `groupId` it goes on from that group's offsets, and commits each
 * record that it hands out. Without, it reads each topic from its beginning and commits nothing.
 */
export const layerConsumerWith = (options: {
  readonly groupId?: string | undefined
  readonly clientId?: string | undefined
}): Layer.Layer<Consumer, never, Cluster> =>
  Layer.effect(
    Consumer,
    Effect.gen(function* () {
      const { groupId, clientId } = options
      const [cluster, scope] = [yield* Cluster, yield* Effect.scope]
      if (groupId !== undefined) return makeMember({ cluster, scope, groupId, clientId, commits: true })
      // Each topic has a group of its own, because adding a topic to a group takes seconds.
      const prefix = yield* randomName()
      const members = new Map<string, Member>()
      const memberFor = (topic: string): Member => {
        const groupId = `${prefix}_${members.size}`
        const member = members.get(topic) ?? makeMember({ cluster, scope, groupId, clientId, commits: false })
        members.set(topic, member)
        return member
      }
      return { next: (topic) => Effect.suspend(() => memberFor(topic).next(topic)) }
    })
  )

/** A consumer that reads each topic from its beginning, in a group with a random name. */
export const layerConsumer: Layer.Layer<Consumer, never, Cluster> = layerConsumerWith({})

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
