// Why kafkajs, which gets no new releases: of the maintained clients, `@platformatic/kafka` 2.15 cannot consume from
// the mock cluster in kcat 1.7.1 (its `ListOffsets` request fails), and `@confluentinc/kafka-javascript` needs an
// install script to fetch or compile a native binary.
import { Effect, type Scope } from "effect"
import type * as KafkaJs from "kafkajs"
import type { FixtureError } from "../fixtures/FixtureError.ts"
import { attempt, loadPeer } from "../fixtures/internal/attempt.ts"
import { Cluster } from "./cluster.ts"
import { reveal, type Settings } from "./settings.ts"

interface Client {
  connect(): Promise<void>
  disconnect(): Promise<void>
}

export const loadLibrary: Effect.Effect<Omit<typeof KafkaJs, "default">, FixtureError> = Effect.map(
  loadPeer("kafkajs", () => import("kafkajs")),
  (module) => module.default
)

const toSsl = (ssl: NonNullable<Settings["ssl"]>): NonNullable<KafkaJs.KafkaConfig["ssl"]> => {
  if (typeof ssl === "boolean") return ssl
  const options = { ...ssl, key: ssl.key && reveal(ssl.key), passphrase: ssl.passphrase && reveal(ssl.passphrase) }
  // An `undefined` would replace a default, such as the server's name.
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined))
}

const toSasl = (sasl: NonNullable<Settings["sasl"]>): KafkaJs.SASLOptions =>
  sasl.mechanism === "oauthbearer"
    ? { mechanism: sasl.mechanism, oauthBearerProvider: async () => ({ value: reveal(sasl.token) }) }
    : { ...sasl, password: reveal(sasl.password) }

/** A kafkajs client, connected until the scope closes. Its timers are its own, so the test clock never holds it up. */
export const connect = Effect.fnUntraced(function* <A extends Client>(
  make: (kafka: KafkaJs.Kafka) => A,
  clientId?: string
): Effect.fn.Return<A, FixtureError, Cluster | Scope.Scope> {
  const { brokers, ssl, sasl, ...cluster } = yield* Cluster
  const library = yield* loadLibrary
  const kafka = new library.Kafka({
    brokers: [...brokers],
    clientId: clientId ?? cluster.clientId ?? "sycorax-testkit",
    ...(ssl && { ssl: toSsl(ssl) }),
    ...(sasl && { sasl: toSasl(sasl) }),
    logLevel: library.logLevel.NOTHING,
    connectionTimeout: 10_000,
    retry: { initialRetryTime: 50 }
  })
  const client = make(kafka)
  yield* Effect.addFinalizer(() => Effect.promise(() => client.disconnect()))
  yield* Effect.uninterruptible(attempt(`connect to Kafka at ${brokers.join(", ")}`, () => client.connect()))
  return client
})
