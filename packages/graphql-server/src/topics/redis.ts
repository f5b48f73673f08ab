import { Effect, Queue, type Scope } from "effect"
import { Redis } from "effect/persistence"
import type { Link } from "./link.ts"

/**
 * Events go over the client's shared connection, which only the client can replace. So once that has kept one waiting,
 * they take reserved connections, which are closed when they do the same, until the shared one responds again.
 */
export const redisLink: Effect.Effect<Link, never, Redis.Redis | Scope.Scope> = Effect.gen(function* () {
  const redis = yield* Redis.Redis
  const scope = yield* Effect.scope
  let isSilent = false
  const awaitResponse = Effect.map(Effect.exit(Effect.suspend(() => redis.send("PING"))), () => (isSilent = false))
  return {
    name: "Redis",
    maxBytes: 1024 * 1024,
    send: (channel, text) =>
      isSilent
        ? Effect.scoped(Effect.flatMap(redis.reserve, (connection) => connection.send("PUBLISH", channel, text)))
        : redis.send("PUBLISH", channel, text),
    onOverdue: Effect.suspend(() => {
      if (isSilent) return Effect.void
      isSilent = true
      return Effect.asVoid(Effect.forkIn(awaitResponse, scope))
    }),
    listen: (channel) =>
      Effect.map(redis.subscribe(channel), (queue) => Effect.map(Queue.take(queue), (m) => m.message))
  }
})
