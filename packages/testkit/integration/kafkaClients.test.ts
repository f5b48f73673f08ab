import { Spec, TestAspect } from "@sycorax/testkit"
import { TestKafka } from "@sycorax/testkit/kafka"
import { Effect, Layer, Redacted, Schema, Stream } from "effect"
import kafkajs from "kafkajs"
import { execFile } from "node:child_process"
import { promisify } from "node:util"
import { expect } from "vitest"
import { withCodecs } from "../src/kafka/compression.ts"
import { fromJson, toJson } from "../src/kafka/settings.ts"
import { front } from "./kafkaFront.ts"
import { messageOf } from "./support.ts"

const values = (topic: string, count: number) =>
  Effect.map(TestKafka.take(topic, count), (records) => records.map(({ value }) => value))

const kcat = (flags: string, input = "") =>
  TestKafka.Cluster.use(({ brokers }) =>
    Effect.promise((signal) => {
      const run = promisify(execFile)("kcat", ["-b", brokers[0]!, "-p", "0", ...flags.split(" ")], { signal })
      run.child.stdin!.end(input)
      return run
    })
  )

// Together they are longer than one block of any codec.
const plays = ["Tempest ".repeat(20_000), "Hamlet é ".repeat(20_000)]

const compression = Spec.suite(
  "compression",
  ...(["gzip", "snappy", "lz4", "zstd"] as const).map((compression) =>
    Spec.test(`${compression} passes from librdkafka and back`, function* () {
      const [from, to] = [yield* TestKafka.topic, yield* TestKafka.topic]
      yield* kcat(`-P -t ${from} -z ${compression}`, plays.join("\n"))
      yield* Effect.provide(TestKafka.produce(to, plays), TestKafka.layerProducerWith({ compression }))

      const { stdout, stderr } = yield* kcat(`-C -t ${to} -o beginning -c 2 -d fetch`)
      expect(stdout).toBe(`${plays.join("\n")}\n`)
      expect(stderr).toMatch(new RegExp(`Enqueue 2 message.*, ${compression}\\)`))
      expect(yield* values(from, 2)).toEqual(plays)
      expect(() => kafkajs.CompressionCodecs[3](), "the test's own kafkajs").toThrow("not implemented")
    })
  ),
  Spec.test("snappy is read in the Java client's framing, and damage is named", function* () {
    const { decompress } = withCodecs(kafkajs, () => kafkajs.CompressionCodecs[2]())
    const framed = Buffer.from("\x82SNAPPY\0\0\0\0\x01\0\0\0\x01\0\0\0\x04\x02\x04ab\0\0\0\x03\x01\0c", "latin1")
    expect(String(yield* Effect.promise(() => decompress(framed)))).toBe("abc")
    yield* Effect.promise(() => expect(decompress(framed.subarray(0, -1))).rejects.toThrow("decompressed as snappy"))
  }),
  Spec.test("an unknown codec is refused", function* () {
    const producer = TestKafka.layerProducerWith({ compression: "brotli" as never })
    expect(yield* messageOf(Layer.build(producer))).toContain('zstd, but is "brotli"')
  })
)

const groups = Spec.suite(
  "a chosen group",
  Spec.test("commits what was taken, and the next member goes on from there", function* () {
    const [topic, admin] = [yield* TestKafka.topic, yield* TestKafka.Admin]
    const inGroup = Effect.provide(TestKafka.layerConsumerWith({ groupId: "clerks" }), { local: true })
    yield* TestKafka.produce(topic, ["a", "b", "c"])
    expect(yield* admin.lag("clerks", topic)).toBe(3)

    expect(yield* inGroup(values(topic, 2))).toEqual(["a", "b"])

    expect(yield* admin.committedOffsets("clerks", topic)).toEqual([2, null, null, null])
    expect(yield* admin.lag("clerks", topic)).toBe(1)
    expect(yield* inGroup(values(topic, 1))).toEqual(["c"])
  }),
  Spec.test("takes on a second topic, and repeats nothing of the first", function* () {
    const [one, two] = [yield* TestKafka.topic, yield* TestKafka.topic]
    yield* Effect.all([TestKafka.produce(one, ["a", "b"]), TestKafka.produce(two, ["x"])])
    expect([yield* values(one, 1), yield* values(two, 1)]).toEqual([["a"], ["x"]])
    yield* TestKafka.produce(one, ["c"])
    expect(yield* values(one, 2)).toEqual(["b", "c"])
  }).pipe(Spec.provide(TestKafka.layerConsumerWith({ groupId: "porters" })))
)

const Loan = Schema.fromJsonString(Schema.Struct({ days: Schema.Int }))

const schemas = Spec.suite(
  "a typed topic",
  Spec.test("encodes and decodes keys, values and tombstones", function* () {
    const loans = TestKafka.typed(yield* TestKafka.topic, { key: Schema.FiniteFromString, value: Schema.NullOr(Loan) })
    const records = [
      { key: 7, value: { days: 3 }, headers: { by: "desk" } },
      { key: 7, value: null }
    ]
    yield* loans.produce([...records, { key: 7, value: { days: 4 } }])
    expect(yield* loans.take(2)).toMatchObject(records)
    expect(yield* TestKafka.take(loans.name, 1)).toMatchObject([{ key: "7", value: '{"days":4}' }])
  }),
  Spec.test("keeps bytes that are not text", function* () {
    const scans = TestKafka.typed(yield* TestKafka.topic, { key: Schema.Uint8Array, value: Schema.Uint8Array })
    const records = [255, 65].map((byte) => ({ key: Uint8Array.of(byte), value: Uint8Array.of(0, byte), partition: 1 }))
    yield* scans.produce(records)
    expect(yield* Stream.runCollect(Stream.take(scans.records, 2))).toMatchObject(records)
  }),
  Spec.test("names the record that does not fit, and writes none of its batch", function* () {
    const loans = TestKafka.typed(yield* TestKafka.topic, { value: Loan })
    const produced = loans.produce([{ value: { days: 1 } }, { value: { days: 0.5 } }])
    expect(yield* messageOf(produced)).toContain("Could not encode the value of the record at index 1")
    yield* TestKafka.produce(loans.name, ["{}", { value: Uint8Array.of(255) }])
    expect(yield* messageOf(loans.take(1))).toMatch(/value at offset 0 in partition 0.*days/s)
    expect(yield* messageOf(loans.take(1))).toContain("not UTF-8")
  })
)

const admin = Spec.test("an admin reads topics and offsets, and says what the mock cannot do", function* () {
  const [topic, admin] = [yield* TestKafka.topic, yield* TestKafka.Admin]
  yield* TestKafka.produce(topic, ["a", "b", { value: "c", partition: 2 }])
  expect(yield* admin.topics).toContain(topic)
  expect(yield* admin.endOffsets(topic)).toEqual([2, 0, 1, 0])
  expect(yield* messageOf(admin.deleteTopic(topic))).toContain("The mock cluster cannot do this.")
})

const guarded = Effect.gen(function* () {
  const { brokers, cert, key, clientIds } = yield* front((yield* TestKafka.Cluster).brokers[0]!)
  const sasl = { mechanism: "plain", username: "ariel", password: Redacted.make("cowslip") } as const
  return { clientIds, settings: { brokers, ssl: { ca: cert, cert, key: Redacted.make(key) }, sasl } }
})

const attaching = Spec.suite(
  "attaching",
  Spec.test("clients use TLS, SASL and their ids, with settings that came from a global setup", function* () {
    const { clientIds, settings } = yield* guarded
    const clients = Layer.merge(TestKafka.layerProducerWith({}), TestKafka.layerConsumerWith({ clientId: "reader" }))
    const cluster = TestKafka.layer(fromJson(toJson({ ...settings, clientId: "desk" })))
    const topic = yield* TestKafka.topic
    const echo = Effect.andThen(TestKafka.produce(topic, ["a"]), values(topic, 1))
    expect(yield* Effect.provide(echo, Layer.provide(clients, cluster))).toEqual(["a"])
    expect(clientIds).toEqual(new Set(["desk", "reader"]))
  }),
  Spec.test("a wrong password and an unknown certificate are named", function* () {
    const { settings } = yield* guarded
    const refusal = (change: object) =>
      messageOf(
        Layer.build(Layer.provide(TestKafka.layerProducerWith({}), TestKafka.layer({ ...settings, ...change })))
      )
    const changes = [{ sasl: { ...settings.sasl, password: "acorn" } }, { ssl: true }]
    const [password, certificate] = yield* Effect.forEach(changes, refusal, { concurrency: 2 })
    expect(password).toContain("Wrong password.")
    expect(certificate).toMatch(/self.signed certificate/)
  }),
  Spec.test("without brokers, the settings of an attached cluster are left out", function* () {
    const cluster = yield* Effect.provide(TestKafka.Cluster, TestKafka.layer({ brokers: undefined, ssl: true }))
    expect(Object.keys(cluster)).toEqual(["brokers"])
  })
)

Spec.run(
  Spec.suite("Kafka's clients", groups, attaching, compression, schemas, admin).pipe(
    Spec.provide(Layer.mergeAll(TestKafka.layerProducer, TestKafka.layerConsumer, TestKafka.layerAdmin)),
    Spec.provideShared(TestKafka.layer()),
    TestAspect.parallel(16)
  )
)
