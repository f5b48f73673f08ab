// The mock cluster cannot create or delete a topic, so here a stand-in for kafkajs plays a cluster that can.
import { Spec } from "@sycorax/testkit"
import { TestKafka } from "@sycorax/testkit/kafka"
import { Effect } from "effect"
import { expect, vi } from "vitest"
import { messageOf } from "./support.ts"

const admin = vi.hoisted(() => ({
  connect: async () => {},
  disconnect: async () => {},
  describeCluster: async () => ({ clusterId: "real" }),
  createTopics: vi.fn<() => Promise<boolean>>(),
  deleteTopics: vi.fn<() => Promise<void>>(async () => {})
}))

vi.mock("kafkajs", () => ({
  default: {
    logLevel: {},
    Kafka: class {
      admin = () => admin
    }
  }
}))

Spec.run(
  Spec.test("on a real cluster, a topic is deleted only if the fixture created it", function* () {
    admin.createTopics.mockResolvedValueOnce(true).mockResolvedValueOnce(false)

    const created = yield* Effect.scoped(TestKafka.topic)
    yield* Effect.scoped(TestKafka.topic)

    expect(admin.deleteTopics.mock.calls).toEqual([[{ topics: [created] }]])
  }).pipe(Spec.provide(TestKafka.layer()))
)

Spec.run(
  Spec.test("an admin creates a topic as asked, and gives the reason when it cannot", function* () {
    const refusal = new AggregateError([new Error("Too few brokers.")], "Topic creation errors")
    admin.createTopics.mockResolvedValueOnce(true).mockResolvedValueOnce(false).mockRejectedValueOnce(refusal)
    const { createTopic } = yield* TestKafka.Admin

    yield* createTopic("loans", { partitions: 2, config: { "cleanup.policy": "compact" } })

    const configEntries = [{ name: "cleanup.policy", value: "compact" }]
    expect(admin.createTopics).toHaveBeenLastCalledWith({
      topics: [{ topic: "loans", numPartitions: 2, replicationFactor: -1, configEntries }]
    })
    expect(yield* messageOf(createTopic("loans"))).toBe('Could not create the topic "loans": It exists already.')
    expect(yield* messageOf(createTopic("fines", { replicationFactor: 3 }))).toContain("Too few brokers.")
  }).pipe(Spec.provide(TestKafka.layerAdmin), Spec.provide(TestKafka.layer()))
)
