import { Query } from "@sycorax/effect-query"
import { Cause, Effect, ManagedRuntime } from "effect"
import { SqlClient, Statement } from "effect/sql"
import { afterAll } from "vitest"

export const range = (n, f = (i) => i) => Array.from({ length: n }, (_, i) => f(i))

/** A database for one file's tests. `sent` has the statements of the last `run`, each as its text and parameters. */
export const storeOf = (dialect, layer) => {
  const runtime = ManagedRuntime.make(layer)
  afterAll(() => runtime.dispose())
  const sent = []
  const note = (statement) => Effect.sync(() => (sent.push(statement.compile()), statement))
  const run = (query) => {
    sent.length = 0
    return runtime.runPromise(Effect.provideService(Query.run(query), Statement.CurrentTransformer, note))
  }
  const execute = (text, values?) => SqlClient.SqlClient.use((sql) => sql.unsafe(text, values))
  return {
    isPg: dialect === "pg",
    sent,
    run,
    execute,
    sql: (...texts) =>
      runtime.runPromise(
        Effect.map(
          Effect.forEach(texts, (text) => execute(text)),
          (all) => all.at(-1)
        )
      ),
    /** For each query its value, or the message of its failure. */
    outcomes: (...queries) =>
      run(
        Query.forEach(queries, (query) =>
          Query.catchCause(query, (cause) => Effect.succeed(Cause.squash(cause).message))
        )
      )
  }
}
