import { Spec } from "@sycorax/testkit"
import { TestRedis } from "@sycorax/testkit/fixtures"
import { Effect } from "effect"
import { expect } from "vitest"
import { persisted, send } from "../test/support/client.ts"
import { newDatabaseFile } from "../test/support/files.ts"
import { startReplica } from "./support/replicas.ts"

const start = Effect.fnUntraced(function* (env: Record<string, string>) {
  const redis = yield* TestRedis.Server
  // Each has a file of its own, so whatever they share is in Redis.
  const replica = () => startReplica({ DATABASE_FILE: newDatabaseFile(), REDIS_URL: redis.url, ...env })
  const [a, b] = yield* Effect.all([replica(), replica()], { concurrency: 2 })
  return { redis, a, b }
})

const ask = (url: string, body: object) => Effect.promise(async () => (await send(url, body)).json())

const spend = (url: string) =>
  Effect.promise(async () => (await send(url, { query: "{ books(first: 1000) { id } }" })).status)

Spec.run(
  Spec.all(
    Spec.test(
      "a query persisted on one replica runs by its hash on the other, and in full while Redis is down",
      function* () {
        const { redis, a, b } = yield* start({})
        const query = "{ book(id: 1) { id } }"
        const answer = { data: { book: { id: 1 } } }
        const byHash = (url: string) => ask(url, { extensions: persisted(query) })
        const inFull = (url: string) => ask(url, { query, extensions: persisted(query) })
        const notFound = { errors: [{ message: "PersistedQueryNotFound" }] }

        expect(yield* byHash(b)).toMatchObject(notFound)
        expect([yield* inFull(a), yield* byHash(b)]).toEqual([answer, answer])

        yield* redis.stop
        expect([yield* byHash(b), yield* inFull(b)]).toMatchObject([notFound, answer])
        yield* redis.start

        const shared = Effect.andThen(inFull(b), byHash(a))
        yield* Effect.promise(() => expect.poll(() => Effect.runPromise(shared)).toEqual(answer))
      }
    ),

    Spec.test("replicas share a client's budget, and keep their own while Redis is down", function* () {
      const { redis, a, b } = yield* start({ COST_BUDGET: "2000" })

      expect([yield* spend(a), yield* spend(b)]).toEqual([200, 429])

      yield* redis.stop
      expect([yield* spend(a), yield* spend(b), yield* spend(b)]).toEqual([200, 200, 429])
    })
  ).pipe(Spec.provide(TestRedis.layer()))
)
