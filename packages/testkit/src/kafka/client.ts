import { Effect, type Scope } from "effect"
import type * as KafkaJs from "kafkajs"
import type { FixtureError } from "../fixtures/FixtureError.ts"
import { attempt, loadPeer } from "../fixtures/internal/attempt.ts"
import { Cluster } from "./cluster.ts"

interface Client {
  connect(): Promise<void>
  disconnect(): Promise<void>
}

/** A kafkajs client, connected until the scope closes. Its timers are its own, so the test clock never holds it up. */
export const connect = Effect.fnUntraced(function* <A extends Client>(
  make: (kafka: KafkaJs.Kafka, library: Pick<typeof KafkaJs, "Partitioners">) => A
): Effect.fn.Return<A, FixtureError, Cluster | Scope.Scope> {
  const { brokers } = yield* Cluster
  const { default: library } = yield* loadPeer("kafkajs", () => import("kafkajs"))
  const kafka = new library.Kafka({
    brokers: [...brokers],
    clientId: "sycorax-testkit",
    logLevel: library.logLevel.NOTHING,
    connectionTimeout: 10_000,
    retry: { initialRetryTime: 50 }
  })
  const client = make(kafka, library)
  yield* Effect.addFinalizer(() => Effect.promise(() => client.disconnect()))
  yield* Effect.uninterruptible(attempt(`connect to Kafka at ${brokers.join(", ")}`, () => client.connect()))
  return client
})
