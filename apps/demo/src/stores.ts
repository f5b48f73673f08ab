// Where the service keeps its state. Whatever is not given a server stays in a file or in this process.
import { NodeRedis } from "@effect/platform-node"
import { PgClient } from "@effect/sql-pg"
import { Topic } from "@sycorax/graphql-server"
import { PersistedQueries } from "@sycorax/graphql-server/wrappers"
import { Context, type Duration, Effect, Layer, Redacted } from "effect"
import { RateLimiter, type Redis } from "effect/persistence"
import type { Migrator, SqlClient, SqlError } from "effect/sql"
import * as clients from "./database/clients.ts"
import * as Database from "./database/Database.ts"
import type { Settings } from "./settings.ts"
import { part } from "./shutdown.ts"

export class QueryStore extends Context.Service<QueryStore, PersistedQueries.Store>()("@sycorax/demo/QueryStore") {}

export type Stores = SqlClient.SqlClient | Topic.Broker | QueryStore | RateLimiter.RateLimiter
export type StoreError = SqlError.SqlError | Migrator.MigrationError | Redis.RedisError | Topic.TopicError

/** How long a request waits for a store that it can do without. */
const timeout: Duration.Input = "1 second"

/** Budgets in Redis. While that is down, each replica keeps its own. */
const sharedBudgets = Layer.effect(
  RateLimiter.RateLimiterStore,
  Effect.gen(function* () {
    const shared = yield* RateLimiter.makeStoreRedis()
    const local = yield* RateLimiter.RateLimiterStore
    return RateLimiter.RateLimiterStore.of({
      ...shared,
      tokenBucket: (options) =>
        shared.tokenBucket(options).pipe(
          Effect.timeout(timeout),
          Effect.catch(() => local.tokenBucket(options))
        )
    })
  })
).pipe(Layer.provide(RateLimiter.layerStoreMemory))

const inRedis = (url: Redacted.Redacted) =>
  Layer.mergeAll(
    Topic.layerRedis({ timeout }),
    Layer.effect(QueryStore, PersistedQueries.redisStore()),
    Layer.provide(RateLimiter.layer, sharedBudgets)
  ).pipe(
    // Without the queue, a command fails at once while Redis is down, and is not sent long after it was given up.
    Layer.provide(NodeRedis.layer({ url: Redacted.value(url), disableOfflineQueue: true }))
  )

const inMemory = Layer.mergeAll(
  Layer.sync(QueryStore, () => PersistedQueries.memoryStore()),
  Layer.provide(RateLimiter.layer, RateLimiter.layerStoreMemory)
)

export const stores = ({ database, redisUrl }: Settings): Layer.Layer<Stores, StoreError> => {
  // One layer is built once, so the tables and the topics share a pool of connections.
  const postgres = database.url && clients.postgres(database.url).pipe(part("the connections to PostgreSQL"))
  const topics = postgres
    ? Topic.layerPostgres(PgClient.PgClient, { timeout }).pipe(
        part("the topics in PostgreSQL"),
        Layer.provide(postgres)
      )
    : Topic.layerMemory()
  const shared: Layer.Layer<Exclude<Stores, SqlClient.SqlClient>, StoreError> = redisUrl
    ? inRedis(redisUrl).pipe(part("Redis"))
    : Layer.merge(topics, inMemory)
  const tables = Database.layer.pipe(part("the migrations"))
  return Layer.provideMerge(shared, Layer.provideMerge(tables, postgres ?? clients.sqlite(database.file)))
}
