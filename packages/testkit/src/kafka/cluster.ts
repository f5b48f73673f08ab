import { Context, Effect, Layer } from "effect"
import { FixtureError } from "../fixtures/FixtureError.ts"
import { announce, announced } from "../fixtures/internal/global.ts"
import { requireProgram } from "../fixtures/internal/programs.ts"
import { sandbox } from "../fixtures/internal/sandbox.ts"
import { fromJson, type Settings, toJson } from "./settings.ts"

/** The cluster, with each broker as `host:port`, and the settings that its clients connect with. */
export class Cluster extends Context.Service<Cluster, Settings & { readonly brokers: ReadonlyArray<string> }>()(
  "@sycorax/testkit/TestKafka/Cluster"
) {}

/** The mock lives inside a client, here one that waits on an idle topic. It ignores `-b`, which kcat insists on. */
const start = Effect.gen(function* () {
  const kcat = yield* requireProgram("kcat", "kcat")
  const run = yield* sandbox(undefined)
  const settings = ["-X", "test.mock.num.brokers=1", "-X", "allow.auto.create.topics=true"]
  const program = yield* run(
    [kcat, "-C", "-b", "127.0.0.1:1", "-t", "sycorax_idle", ...settings],
    /(?<=replaced with )127\.0\.0\.1:\d+(?=\s)/
  )
  return [yield* program.ready]
})

const attach = (brokers: ReadonlyArray<string>): Effect.Effect<ReadonlyArray<string>, FixtureError> => {
  if (brokers.length > 0 && brokers.every((broker) => /^[^\s,/]+:\d+$/.test(broker))) return Effect.succeed(brokers)
  const message = `"brokers" must list at least one "host:port", but is ${JSON.stringify(brokers)}.`
  return Effect.fail(new FixtureError({ message }))
}

/**
 * Starts librdkafka's mock cluster on a free loopback port or, given `brokers`, attaches to those. The mock has neither
 * TLS nor SASL, so `ssl` and `sasl` count only when attaching.
 */
export const layer = (
  options?: Settings & { readonly brokers?: ReadonlyArray<string> | undefined }
): Layer.Layer<Cluster, FixtureError> =>
  Layer.effect(
    Cluster,
    Effect.gen(function* () {
      const { brokers, clientId, ssl, sasl } = options ?? {}
      const cluster = {
        brokers: yield* brokers === undefined ? start : attach(brokers),
        ...(clientId !== undefined && { clientId }),
        ...(brokers && ssl && { ssl }),
        ...(brokers && sasl && { sasl })
      }
      yield* announce("Kafka", toJson(cluster))
      return cluster
    })
  )

/** Attaches to the cluster that `globalSetup` holds for all test files, with the same settings. */
export const layerGlobal: Layer.Layer<Cluster, FixtureError> = Layer.unwrap(
  Effect.map(announced("Kafka"), (json) => layer(fromJson(json)))
)
