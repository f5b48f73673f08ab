import { TestPostgres } from "@sycorax/testkit/fixtures"
import { Effect, Layer } from "effect"
import { SqlClient, type SqlError } from "effect/sql"

/** Runs a statement in the test's database, where it sees only what the service has committed. */
export const runSql = (
  statement: string
): Effect.Effect<ReadonlyArray<Record<string, unknown>>, SqlError.SqlError, SqlClient.SqlClient> =>
  SqlClient.SqlClient.use((sql) => sql.unsafe<Record<string, unknown>>(statement))

export const count = (rows: string): Effect.Effect<unknown, SqlError.SqlError, SqlClient.SqlClient> =>
  Effect.map(runSql(`SELECT count(*)::integer AS n FROM ${rows}`), ([{ n }]) => n)

/** A database on a server of its own, for a test that stops it. */
export const OwnPostgres = Layer.provideMerge(TestPostgres.layerDatabase, TestPostgres.layer())
