import { Context, Effect, Layer } from "effect"
import type * as KafkaJs from "kafkajs"
import type { FixtureError } from "../fixtures/FixtureError.ts"
import { attempt, couldNot } from "../fixtures/internal/attempt.ts"
import { connect, loadLibrary } from "./client.ts"
import type { Cluster } from "./cluster.ts"

type Answer<A> = Effect.Effect<A, FixtureError>

/** Manages topics and groups. A list of offsets has one for each partition, in order. */
export class Admin extends Context.Service<
  Admin,
  {
    readonly topics: Answer<Array<string>>
    /** The offset that the next record of each partition will have. */
    readonly endOffsets: (topic: string) => Answer<Array<number>>
    /** Where a group will go on reading each partition, or `null` where it has committed nothing. */
    readonly committedOffsets: (groupId: string, topic: string) => Answer<Array<number | null>>
    /** How many offsets of the topic lie beyond those that the group has committed. */
    readonly lag: (groupId: string, topic: string) => Answer<number>
    /** Fails if the topic exists. It has four partitions by default, and stays until it is deleted. */
    readonly createTopic: (
      topic: string,
      options?: {
        readonly partitions?: number | undefined
        readonly replicationFactor?: number | undefined
        readonly config?: Readonly<Record<string, string>> | undefined
      }
    ) => Answer<void>
    readonly deleteTopic: (topic: string) => Answer<void>
    /** Raises the number of partitions to `count`. */
    readonly growTopic: (topic: string, count: number) => Answer<void>
    readonly topicConfig: (topic: string) => Answer<Record<string, string>>
    readonly groups: Answer<Array<string>>
    readonly deleteGroup: (groupId: string) => Answer<void>
  }
>()("@sycorax/testkit/TestKafka/Admin") {}

/** As many as the mock gives every topic, so that a test sees the same on any cluster. */
export const numPartitions = 4

export const isMock = (admin: KafkaJs.Admin): Answer<boolean> =>
  attempt(
    "describe the cluster",
    async () => (await admin.describeCluster()).clusterId?.startsWith("mockCluster") === true
  )

const inOrder = <A extends { readonly partition: number }>(partitions: ReadonlyArray<A>): Array<A> =>
  partitions.toSorted((a, b) => a.partition - b.partition)

/** Where kafkajs gathers errors, its own message does not give the broker's reason. */
const throwReason = (error: { errors?: Array<unknown>; groups?: Array<{ error?: unknown }> }): never => {
  throw error.errors?.[0] ?? error.groups?.[0]?.error ?? error
}

/** An admin client that is connected to the cluster. */
export const layerAdmin: Layer.Layer<Admin, FixtureError, Cluster> = Layer.effect(
  Admin,
  Effect.gen(function* () {
    const { ConfigResourceTypes } = yield* loadLibrary
    const admin = yield* connect((kafka) => kafka.admin())
    const onMock = yield* isMock(admin)
    const manage = <A>(action: string, run: () => Promise<A>): Answer<A> =>
      onMock
        ? Effect.fail(couldNot(action)('The mock cluster cannot do this. Attach to a real one with "brokers".'))
        : attempt(action, () => run().catch(throwReason))

    const extents = (topic: string) =>
      attempt(`read the offsets of "${topic}"`, async () => inOrder(await admin.fetchTopicOffsets(topic)))
    const committedOffsets = (groupId: string, topic: string) =>
      attempt(`read the offsets of the group "${groupId}" in "${topic}"`, async () => {
        const topics = await admin.fetchOffsets({ groupId, topics: [topic] })
        const partitions = inOrder(topics.flatMap(({ partitions }) => partitions))
        return partitions.map(({ offset }) => (offset === "-1" ? null : Number(offset)))
      })

    return {
      topics: attempt("list the topics", async () => (await admin.listTopics()).toSorted()),
      endOffsets: (topic) => Effect.map(extents(topic), (partitions) => partitions.map(({ high }) => Number(high))),
      committedOffsets,
      lag: (groupId, topic) =>
        Effect.zipWith(committedOffsets(groupId, topic), extents(topic), (committed, partitions) =>
          partitions.reduce(
            (sum, { partition, low, high }) => sum + Number(high) - Math.max(Number(low), committed[partition] ?? 0),
            0
          )
        ),
      createTopic: (topic, { partitions = numPartitions, replicationFactor = -1, config = {} } = {}) =>
        manage(`create the topic "${topic}"`, async () => {
          const configEntries = Object.entries(config).map(([name, value]) => ({ name, value }))
          const topics = [{ topic, numPartitions: partitions, replicationFactor, configEntries }]
          if (!(await admin.createTopics({ topics }))) throw new Error("It exists already.")
        }),
      deleteTopic: (topic) => manage(`delete the topic "${topic}"`, () => admin.deleteTopics({ topics: [topic] })),
      growTopic: (topic, count) =>
        manage(`give "${topic}" ${count} partitions`, async () => {
          await admin.createPartitions({ topicPartitions: [{ topic, count }] })
        }),
      topicConfig: (topic) =>
        manage(`read the configuration of "${topic}"`, async () => {
          const query = { resources: [{ type: ConfigResourceTypes.TOPIC, name: topic }], includeSynonyms: false }
          const entries = (await admin.describeConfigs(query)).resources.flatMap(({ configEntries }) => configEntries)
          return Object.fromEntries(entries.map(({ configName, configValue }) => [configName, configValue]))
        }),
      groups: manage("list the groups", async () =>
        (await admin.listGroups()).groups.map(({ groupId }) => groupId).toSorted()
      ),
      deleteGroup: (groupId) =>
        manage(`delete the group "${groupId}"`, async () => {
          await admin.deleteGroups([groupId])
        })
    }
  })
)
