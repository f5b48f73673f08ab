import { Api } from "@sycorax/graphql-server"
import { assert, assertEffect, Assertion, Spec, TestAspect } from "@sycorax/testkit"
import { TestClient } from "@sycorax/testkit/graphql"
import { TestKafka } from "@sycorax/testkit/kafka"
import { Effect, Fiber, Layer, Schema, Stream } from "effect"
import { expect } from "vitest"
import { messageOf } from "./support.ts"

const { containsString, equalTo } = Assertion

const values = (topic: string, count: number) =>
  Effect.map(TestKafka.take(topic, count), (records) => records.map(({ value }) => value))

Spec.run(
  Spec.suite(
    "Kafka",
    Spec.test("records come in order, each take goes on from the last, and one too many times out", function* () {
      const topic = yield* TestKafka.topic
      yield* TestKafka.produce(topic, ["a", "b", "c", "d"])
      yield* assertEffect(values(topic, 2), equalTo<unknown>(["a", "b"]))
      yield* assertEffect(values(topic, 1), equalTo<unknown>(["c"]))
      yield* assertEffect(
        messageOf(TestKafka.take(topic, 2, { timeout: "300 millis" })),
        equalTo(`Only 1 of 2 records arrived on "${topic}" within 300ms.`)
      )
    }),
    Spec.test("a record keeps its key, headers, bytes and partition", function* () {
      const topic = yield* TestKafka.topic
      const bytes = Uint8Array.of(0, 255)
      yield* TestKafka.produce(topic, [
        { key: "é", value: bytes, headers: { trace: "1" }, partition: 3 },
        { key: "é", value: null, partition: 3 }
      ])
      expect(yield* TestKafka.take(topic, 2)).toMatchObject([
        { key: "é", bytes, headers: { trace: "1" }, partition: 3, offset: 0 },
        { key: "é", value: null, bytes: null, offset: 1 }
      ])
    }),
    Spec.test("a partition that does not exist is an error", function* () {
      const produced = TestKafka.produce(yield* TestKafka.topic, [{ value: "a", partition: 4 }])
      yield* assertEffect(messageOf(produced), containsString("It has no partition 4."))
    }),
    Spec.test("topics are apart, and an attached consumer reads them for itself", function* () {
      const [one, two] = [yield* TestKafka.topic, yield* TestKafka.topic]
      yield* Effect.all([TestKafka.produce(one, ["1"]), TestKafka.produce(two, ["2"])])
      const other = Layer.provide(TestKafka.layerConsumer, TestKafka.layer(yield* TestKafka.Cluster))
      const reads = [values(one, 1), values(two, 1), Effect.provide(values(one, 1), other, { local: true })]
      yield* assertEffect(Effect.all(reads, { concurrency: 3 }), equalTo<unknown>([["1"], ["2"], ["1"]]))
    }),
    Spec.test("a topic feeds a GraphQL subscription", function* () {
      const topic = yield* TestKafka.topic
      const titles = Stream.map(Stream.orDie(TestKafka.records(topic)), ({ value }) => value ?? "")
      const client = yield* TestClient.make(
        Api.merge(
          Api.query((field) => ({ topic: field(Schema.String, { resolve: () => topic }) })),
          Api.subscription((field) => ({ returned: field(Schema.String, { resolve: () => titles }) }))
        )
      )
      const events = client.events("subscription { returned }").pipe(Stream.take(2), Stream.runCollect)
      const heard = yield* Effect.forkChild(events)

      yield* TestKafka.produce(topic, ["The Tempest", "Hamlet"])

      yield* assert(yield* Fiber.join(heard), equalTo<unknown>([{ returned: "The Tempest" }, { returned: "Hamlet" }]))
    })
  ).pipe(
    Spec.provide(Layer.merge(TestKafka.layerProducer, TestKafka.layerConsumer)),
    Spec.provideShared(TestKafka.layer()),
    TestAspect.parallel(5)
  )
)
