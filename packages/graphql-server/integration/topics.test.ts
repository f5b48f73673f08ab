import { NodeRedis } from "@effect/platform-node"
import { PgClient } from "@effect/sql-pg"
import { Topic } from "@sycorax/graphql-server"
import { Spec, TestAspect } from "@sycorax/testkit"
import { TestPostgres, TestRedis } from "@sycorax/testkit/fixtures"
import { Effect, Layer, Redacted, Schedule, Stream } from "effect"
import { SqlClient } from "effect/sql"
import { once } from "node:events"
import { connect, createServer } from "node:net"
import { expect } from "vitest"
import { expectEventsToFollowCommits, News } from "../test/topicsInTransactions.ts"

const postgres = (url, options?, pool?) =>
  Layer.provideMerge(
    Topic.layerPostgres(PgClient.PgClient, options),
    PgClient.layer({ url: Redacted.make(url), ...pool })
  )
const redis = (url, options?) => Layer.provide(Topic.layerRedis(options), NodeRedis.layer({ url }))

/** A proxy whose `silence` stops forwarding on every connection so far, and closes none. */
const proxyTo = Effect.fnUntraced(function* (address: string) {
  const [target, url, sockets] = [new URL(address), new URL(address), []]
  const server = createServer((client) => {
    const upstream = connect(Number(target.port), target.hostname)
    for (const socket of [client, upstream]) sockets.push(socket.on("error", () => {}))
    client.pipe(upstream).pipe(client)
  }).listen(0, "127.0.0.1")
  yield* Effect.addFinalizer(() => Effect.sync(() => (server.close(), sockets.forEach((socket) => socket.destroy()))))
  yield* Effect.promise(() => once(server, "listening"))
  url.host = `127.0.0.1:${server.address().port}`
  return { url: url.href, silence: () => sockets.forEach((socket) => socket.unpipe()) }
})

const withBroker = (name, store, layer) =>
  Spec.suite(
    `topics over ${name}`,
    Spec.test("events follow the commits of PostgreSQL", function* () {
      yield* Effect.provide(Effect.scoped(expectEventsToFollowCommits), layer((yield* store).url))
    }),

    Spec.test("a subscription hears events again after every connection has gone silent", function* () {
      const proxy = yield* proxyTo((yield* store).url)
      const broker = yield* Layer.build(layer(proxy.url, { heartbeat: 100, timeout: 300 }))
      const events = yield* Effect.provide(News.subscribe(), broker)
      const publish = (text) => Effect.provide(News.publish(text), broker)
      yield* publish("before")
      expect(yield* Stream.runCollect(Stream.take(events, 1))).toEqual(["before"])

      proxy.silence()
      yield* Effect.forkScoped(Effect.repeat(Effect.ignore(publish("after")), Schedule.spaced(100)))
      expect(yield* Stream.runCollect(Stream.take(events, 1))).toEqual(["after"])
    })
  )

Spec.run(
  Spec.suite(
    "topics",
    withBroker("PostgreSQL", TestPostgres.Database, postgres),
    withBroker("Redis", TestRedis.Server, redis),

    Spec.test("transactions that queue for one connection for longer than the timeout all publish", function* () {
      const { url } = yield* TestPostgres.Database
      const texts = ["a", "b", "c", "d", "e", "f"]
      const program = Effect.gen(function* () {
        const [sql, events] = [yield* SqlClient.SqlClient, yield* News.subscribe()]
        const mutate = (text) => sql.withTransaction(Effect.andThen(sql`SELECT pg_sleep(0.1)`, News.publish(text)))
        yield* Effect.forEach(texts, mutate, { concurrency: "unbounded" })
        expect((yield* Stream.runCollect(Stream.take(events, texts.length))).toSorted()).toEqual(texts)
      })
      yield* Effect.provide(Effect.scoped(program), postgres(url, { timeout: 200 }, { maxConnections: 2 }))
    }),

    Spec.test("an event that is too large fails inside its transaction", function* () {
      const { url } = yield* TestPostgres.Database
      const publish = SqlClient.SqlClient.use((sql) => sql.withTransaction(Effect.flip(News.publish("x".repeat(8000)))))
      expect(yield* Effect.provide(publish, postgres(url))).toMatchObject({ reason: "TooLarge" })
    })
  ).pipe(
    Spec.provide(TestPostgres.layerDatabase),
    Spec.provideShared(Layer.merge(TestPostgres.layer(), TestRedis.layer())),
    TestAspect.withLiveClock
  )
)
