import { Context, Effect, Layer } from "effect"
import type { Message } from "kafkajs"
import { FixtureError } from "../fixtures/FixtureError.ts"
import { attempt } from "../fixtures/internal/attempt.ts"
import { connect, loadLibrary } from "./client.ts"
import type { Cluster } from "./cluster.ts"
import { codecIds, type Compression, withCodecs } from "./compression.ts"

/** A record to produce. One with neither key nor partition goes to partition 0, so such records keep their order. */
export interface ProducerRecord {
  /** `null` is a tombstone. */
  readonly value: string | Uint8Array | null
  readonly key?: string | undefined
  /** A key that is not text. It takes the place of `key`. */
  readonly keyBytes?: Uint8Array | undefined
  readonly partition?: number | undefined
  readonly headers?: Readonly<Record<string, string>> | undefined
}

/** What `produce` needs. */
export class Producer extends Context.Service<
  Producer,
  { readonly send: (topic: string, records: ReadonlyArray<ProducerRecord>) => Effect.Effect<void, FixtureError> }
>()("@sycorax/testkit/TestKafka/Producer") {}

const toMessage = ({
  value,
  key,
  keyBytes,
  partition = (keyBytes ?? key) === undefined ? 0 : undefined,
  headers
}: ProducerRecord): Message => ({
  value: value === null || typeof value === "string" ? value : Buffer.from(value),
  key: keyBytes ? Buffer.from(keyBytes) : (key ?? null),
  headers: { ...headers },
  ...(partition !== undefined && { partition })
})

/** A producer that is connected to the cluster. It maps keys to partitions as the Java client does. */
export const layerProducerWith = (options: {
  readonly clientId?: string | undefined
  readonly compression?: Compression | undefined
}): Layer.Layer<Producer, FixtureError, Cluster> =>
  Layer.effect(
    Producer,
    Effect.gen(function* () {
      const { clientId, compression = "none" } = options
      if (!Object.hasOwn(codecIds, compression)) {
        const message = `"compression" must be one of ${Object.keys(codecIds).join(", ")}, but is "${compression}".`
        return yield* new FixtureError({ message })
      }
      const library = yield* loadLibrary
      const createPartitioner = library.Partitioners.DefaultPartitioner
      const producer = yield* connect((kafka) => kafka.producer({ createPartitioner }), clientId)
      return {
        send: (topic, records) =>
          attempt(`produce to "${topic}"`, async () => {
            if (records.length === 0) return
            const partitions = new Set(records.map(({ partition }) => partition))
            const batch = { topic, messages: records.map(toMessage), compression: codecIds[compression] }
            const written = await withCodecs(library, () => producer.send(batch))
            // kafkajs drops a record for a partition that does not exist, and says nothing.
            for (const { partition } of written) partitions.delete(partition)
            const lost = [...partitions].find((partition) => partition !== undefined)
            if (lost !== undefined) throw new Error(`It has no partition ${lost}.`)
          })
      }
    })
  )

/** A producer that does not compress. */
export const layerProducer: Layer.Layer<Producer, FixtureError, Cluster> = layerProducerWith({})

/** Writes records, and waits until the cluster has them. A string stands for a record with only that value. */
export const produce = (
  topic: string,
  records: ReadonlyArray<string | ProducerRecord>
): Effect.Effect<void, FixtureError, Producer> =>
  Producer.use(({ send }) =>
    send(
      topic,
      records.map((record) => (typeof record === "string" ? { value: record } : record))
    )
  )
