// The mock cluster cannot create or delete a topic, so here a stand-in for kafkajs plays a cluster that can.
import { Spec } from "@sycorax/testkit"
import { TestKafka } from "@sycorax/testkit/kafka"
import { Effect } from "effect"
import { expect, vi } from "vitest"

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
