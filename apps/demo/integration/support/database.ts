import { PgClient } from "@effect/sql-pg"
import { Effect, Redacted } from "effect"
import type { Store } from "../servers/stores.ts"

/** Runs a statement on a connection of its own, which sees only what has been committed. */
export const runSql = ({ url }: Store, statement: string): Promise<ReadonlyArray<Record<string, unknown>>> =>
  PgClient.PgClient.use((sql) => sql.unsafe<Record<string, unknown>>(statement)).pipe(
    Effect.provide(PgClient.layer({ url: Redacted.make(url) })),
    Effect.runPromise
  )

export const count = async (postgres: Store, rows: string): Promise<unknown> =>
  (await runSql(postgres, `SELECT count(*)::integer AS n FROM ${rows}`))[0].n
