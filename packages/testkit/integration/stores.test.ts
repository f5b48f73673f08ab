import { assertEffect, Assertion, Spec } from "@sycorax/testkit"
import { TestPostgres, TestRedis } from "@sycorax/testkit/fixtures"
import { TestKafka } from "@sycorax/testkit/kafka"
import { Effect, Layer } from "effect"
import { SqlClient } from "effect/sql"
import { expect, vi } from "vitest"
import { isListening, messageOf } from "./support.ts"

const { containsString, equalTo, isFalse, isTrue } = Assertion

const run = (statement: string) => SqlClient.SqlClient.use((sql) => sql.unsafe(statement))

const ownsItsDatabase = Effect.gen(function* () {
  const { name } = yield* TestPostgres.Database
  yield* run("CREATE TABLE books (id integer)")
  yield* assertEffect(run("SELECT current_database() AS name"), equalTo<unknown>([{ name }]))
})

const postgres = Spec.suite(
  "PostgreSQL",
  Spec.test("a test has a database of its own", ownsItsDatabase),
  Spec.test("and so has the next", ownsItsDatabase),
  Spec.test("a restart keeps the data", function* () {
    const { url, stop, start } = yield* TestPostgres.Server
    yield* run("CREATE TABLE books AS SELECT 1 AS id")
    yield* stop
    yield* assertEffect(isListening(url), isFalse)
    yield* start
    yield* assertEffect(Effect.retry(run("SELECT id FROM books"), { times: 3 }), equalTo<unknown>([{ id: 1 }]))
  }),
  Spec.test(
    "a test may leave its server stopped",
    TestPostgres.Server.use(({ stop }) => stop)
  ),
  Spec.test("an attached server loses only the database that was made, and is not stopped", function* () {
    const { url, name } = yield* TestPostgres.Database
    const databases = run("SELECT datname FROM pg_database ORDER BY 1")
    const before = yield* databases
    const attached = TestPostgres.layer({ url: `${url}?dbname=${name}` })

    yield* Effect.gen(function* () {
      yield* ownsItsDatabase
      yield* assertEffect(databases, Assertion.hasSize(before.length + 1))
      yield* assertEffect(messageOf((yield* TestPostgres.Server).stop), containsString("only attached to"))
    }).pipe(Effect.provide(Layer.provideMerge(TestPostgres.layerDatabase, attached), { local: true }))

    yield* assertEffect(databases, equalTo(before))
  })
).pipe(Spec.provide(TestPostgres.layerDatabase), Spec.provideShared(TestPostgres.layer()))

const redis = Spec.suite(
  "Redis",
  Spec.test("it restarts on its port, however often it is asked", function* () {
    const { url, stop, start } = yield* TestRedis.Server
    yield* Effect.all([stop, stop], { concurrency: 2 })
    yield* assertEffect(isListening(url), isFalse)
    yield* Effect.all([start, start], { concurrency: 2 })
    yield* assertEffect(isListening(url), isTrue)
  }).pipe(Spec.provide(TestRedis.layer())),
  Spec.test("it ends with its layer, for good", function* () {
    const { url, start } = yield* Effect.provide(TestRedis.Server, TestRedis.layer())
    yield* assertEffect(isListening(url), isFalse)
    yield* assertEffect(messageOf(start), containsString("Its layer has been released."))
  })
)

const failureOf = (layer: Layer.Layer<never, Error>) => messageOf(Layer.build(layer))

const faults = Spec.suite(
  "faults",
  Spec.test("a missing program is named", function* () {
    yield* Effect.acquireRelease(
      Effect.sync(() => vi.stubEnv("PATH", "")),
      () => Effect.sync(() => vi.unstubAllEnvs())
    )
    expect(yield* Effect.forEach([TestPostgres.layer(), TestRedis.layer(), TestKafka.layer()], failureOf)).toEqual([
      'This test needs "initdb", which is not on PATH. On Debian, install the package "postgresql".',
      'This test needs "redis-server", which is not on PATH. On Debian, install the package "redis-server".',
      'This test needs "kcat", which is not on PATH. On Debian, install the package "kcat".'
    ])
  }),
  Spec.test("a malformed address is refused", function* () {
    yield* assertEffect(failureOf(TestRedis.layer({ url: "nonsense" })), containsString("is not a URL"))
    yield* assertEffect(failureOf(TestKafka.layer({ brokers: [] })), containsString('at least one "host:port"'))
  }),
  Spec.test("a global server that was not set up says how to", () =>
    assertEffect(failureOf(TestRedis.layerGlobal), containsString('no global Redis. Pass its layer to "globalSetup"'))
  )
)

Spec.run(Spec.all(postgres, redis, faults))
