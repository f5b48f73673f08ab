import { Effect } from "effect"
import { startService } from "../../test/support/childProcess.ts"

/** Starts a process, and gives its GraphQL address. */
export const startReplica = (env: Record<string, string>): Effect.Effect<string> =>
  Effect.promise(() => startService(env).url())

/** Starts two at the same moment. */
export const startReplicas = (env: Record<string, string>): Effect.Effect<[string, string]> =>
  Effect.all([startReplica(env), startReplica(env)], { concurrency: 2 })
