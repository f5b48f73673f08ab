import { assert, assertEffect, Assertion, Spec } from "@sycorax/testkit"
import { TestPostgres, TestRedis } from "@sycorax/testkit/fixtures"
import { TestKafka } from "@sycorax/testkit/kafka"
import { Layer } from "effect"
import { vi } from "vitest"
import { isListening, messageOf } from "./support.ts"

vi.mock("@effect/sql-pg", () => Promise.reject(new Error("Not installed.")))
vi.mock("kafkajs", () => Promise.reject(new Error("Not installed.")))

Spec.run(
  Spec.suite(
    "without the client libraries",
    Spec.test("Redis starts", function* () {
      yield* assert(yield* isListening((yield* TestRedis.Server).url), Assertion.isTrue)
    }).pipe(Spec.provide(TestRedis.layer())),
    Spec.test("what needs one names it", function* () {
      const database = Layer.build(Layer.provide(TestPostgres.layerDatabase, TestPostgres.layer()))
      const producer = Layer.build(Layer.provide(TestKafka.layerProducer, TestKafka.layer()))
      yield* assertEffect(messageOf(database), Assertion.startsWith('Could not load the package "@effect/sql-pg"'))
      yield* assertEffect(messageOf(producer), Assertion.startsWith('Could not load the package "kafkajs"'))
    })
  )
)
