import { Effect, Schema, Stream } from "effect"
import { FixtureError } from "../fixtures/FixtureError.ts"
import { type Consumer, records, take } from "./consumer.ts"
import type { ConsumedRecord } from "./member.ts"
import { produce, type Producer, type ProducerRecord } from "./producer.ts"

/** What a key or a value is in Kafka. `null` is a missing key, or a tombstone. */
type Wire = string | Uint8Array | null

type Decoded<K, V> = Pick<ConsumedRecord, "headers" | "partition" | "offset"> & { readonly key: K; readonly value: V }

/** A record may go without a key only if the key's Schema has `null`. */
type Encodable<K, V> = Pick<ProducerRecord, "headers" | "partition"> & { readonly value: V } & (null extends K
    ? { readonly key?: K }
    : { readonly key: K })

/** `produce`, `take` and `records` for one topic, with keys of type `K` and values of type `V`. */
export interface TypedTopic<K, V, R = never> {
  readonly name: string
  readonly produce: (records: ReadonlyArray<Encodable<K, V>>) => Effect.Effect<void, FixtureError, Producer | R>
  readonly take: (
    count: number,
    options?: Parameters<typeof take>[2]
  ) => Effect.Effect<Array<Decoded<K, V>>, FixtureError, Consumer | R>
  readonly records: Stream.Stream<Decoded<K, V>, FixtureError, Consumer | R>
}

const text = Schema.NullOr(Schema.String)

const couldNot = (action: string) =>
  Effect.mapError((cause: Error) => new FixtureError({ message: `Could not ${action}: ${cause.message}`, cause }))

const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true })

/** A Schema that takes bytes gets them as they are, and any other gets them as text. */
const decoderOf = <A, R>(schema: Schema.Codec<A, Wire, R, unknown>) => {
  const takesBytes = Schema.is(Schema.toEncoded(schema))
  const decode = Schema.decodeUnknownEffect(schema)
  return (bytes: Uint8Array | null): Effect.Effect<A, Error, R> =>
    Effect.flatMap(
      Effect.try({
        try: () => (bytes === null || Boolean(takesBytes(bytes)) ? bytes : utf8.decode(bytes)),
        catch: () => new Error("The Schema refuses it as bytes, and it is not UTF-8.")
      }),
      (wire) => decode(wire)
    )
}

/** A topic whose keys and values pass through Schemas that encode to text or bytes. Keys are text by default. */
export const typed = <V, K = string | null, RDV = never, REV = never, RDK = never, REK = never>(
  name: string,
  schemas: {
    readonly value: Schema.Codec<V, Wire, RDV, REV>
    readonly key?: Schema.Codec<K, Wire, RDK, REK> | undefined
  }
): TypedTopic<K, V, RDV | REV | RDK | REK> => {
  // Without a Schema for keys, `K` is its default, which is the type of `text`.
  const keySchema = schemas.key ?? (text as unknown as Schema.Codec<K, Wire, RDK, REK>)
  const [encodeKey, encodeValue] = [Schema.encodeUnknownEffect(keySchema), Schema.encodeEffect(schemas.value)]
  const [decodeKey, decodeValue] = [decoderOf(keySchema), decoderOf(schemas.value)]

  const encode = Effect.fnUntraced(function* (record: Encodable<K, V>, index: number) {
    const place = `the record at index ${index} for "${name}"`
    const key = yield* encodeKey(record.key ?? null).pipe(couldNot(`encode the key of ${place}`))
    const value = yield* encodeValue(record.value).pipe(couldNot(`encode the value of ${place}`))
    const keyed = typeof key === "string" ? { key } : { keyBytes: key ?? undefined }
    return { ...keyed, value, partition: record.partition, headers: record.headers }
  })

  const decode = Effect.fnUntraced(function* ({ key, keyBytes, bytes, headers, partition, offset }: ConsumedRecord) {
    const place = `offset ${offset} in partition ${partition} of "${name}"`
    const sentKey = keyBytes ?? (key === null ? null : new TextEncoder().encode(key))
    return {
      key: yield* decodeKey(sentKey).pipe(couldNot(`decode the key at ${place}`)),
      value: yield* decodeValue(bytes).pipe(couldNot(`decode the value at ${place}`)),
      headers,
      partition,
      offset
    }
  })

  return {
    name,
    produce: (records) => Effect.flatMap(Effect.forEach(records, encode), (encoded) => produce(name, encoded)),
    take: (count, options) => Effect.flatMap(take(name, count, options), (taken) => Effect.forEach(taken, decode)),
    records: Stream.mapEffect(records(name), decode)
  }
}
