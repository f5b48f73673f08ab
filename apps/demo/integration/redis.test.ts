import { expect, test } from "vitest"
import { startService } from "../test/support/childProcess.ts"
import { persisted, send } from "../test/support/client.ts"
import { newDatabaseFile } from "../test/support/files.ts"
import { startRedis } from "./servers/stores.ts"

const start = async (env: Record<string, string> = {}) => {
  const redis = await startRedis()
  // Each has a file of its own, so whatever they share is in Redis.
  const [a, b] = await Promise.all(
    [1, 2].map(() => startService({ DATABASE_FILE: newDatabaseFile(), REDIS_URL: redis.url, ...env }).url())
  )
  return { redis, a, b }
}

test("a query persisted on one replica runs by its hash on the other, and in full while Redis is down", async () => {
  const { redis, a, b } = await start()
  const query = "{ book(id: 1) { id } }"
  const answer = { data: { book: { id: 1 } } }
  const byHash = async (url: string) => (await send(url, { extensions: persisted(query) })).json()
  const inFull = async (url: string) => (await send(url, { query, extensions: persisted(query) })).json()
  const notFound = { errors: [{ message: "PersistedQueryNotFound" }] }

  expect(await byHash(b)).toMatchObject(notFound)
  expect([await inFull(a), await byHash(b)]).toEqual([answer, answer])

  await redis.stop()
  expect([await byHash(b), await inFull(b)]).toMatchObject([notFound, answer])
  await redis.start()

  await expect.poll(() => inFull(b).then(() => byHash(a))).toEqual(answer)
})

test("replicas share a client's budget, and keep their own while Redis is down", async () => {
  const { redis, a, b } = await start({ COST_BUDGET: "2000" })
  const spend = async (url: string) => (await send(url, { query: "{ books(first: 1000) { id } }" })).status

  expect([await spend(a), await spend(b)]).toEqual([200, 429])

  await redis.stop()
  expect([await spend(a), await spend(b), await spend(b)]).toEqual([200, 200, 429])
})
