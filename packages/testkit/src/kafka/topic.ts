import { Effect, type Scope } from "effect"
import type { FixtureError } from "../fixtures/FixtureError.ts"
import { attempt } from "../fixtures/internal/attempt.ts"
import { randomName } from "../fixtures/internal/names.ts"
import { isMock, numPartitions } from "./admin.ts"
import { connect } from "./client.ts"
import type { Cluster } from "./cluster.ts"

/** The random name of a new topic with four partitions. A real cluster deletes it when the scope closes. */
export const topic: Effect.Effect<string, FixtureError, Cluster | Scope.Scope> = Effect.gen(function* () {
  const name = yield* randomName()
  const admin = yield* connect((kafka) => kafka.admin())
  // The mock makes a topic on first use, and can delete none.
  if (yield* isMock(admin)) return name
  yield* Effect.acquireRelease(
    attempt(`create the topic "${name}"`, () => admin.createTopics({ topics: [{ topic: name, numPartitions }] })),
    (isCreated) =>
      isCreated
        ? Effect.orDie(attempt(`delete the topic "${name}"`, () => admin.deleteTopics({ topics: [name] })))
        : Effect.void
  )
  return name
})
