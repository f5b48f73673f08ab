/**
 * Stands in for a SQL transaction that has ended; see Note [Hooks around a subscription]. This is the one file that knows
 * how `effect/sql` 4.2 keeps a transaction in the context, and how its drivers ask whether one is alive. Should either
 * change, a statement of the stream meets the transaction that has ended, and fails with an error that says so.
 */
import { Context, Effect, Stream } from "effect"
import type { SqlConnection } from "effect/sql"

type Connection = SqlConnection.Connection

/** Runs some work inside the hooks, and so inside a transaction of its own. */
export type Reenter = <A, E>(work: Effect.Effect<A, E>) => Effect.Effect<A, unknown>

export const isTransaction = (key: string): boolean => key.startsWith("effect/sql/SqlClient/TransactionConnection/")

const noSavepoint =
  "A subscription's stream cannot begin a transaction under a rootField hook that begins one. Each of its statements has that hook's."

const standIn = (key: string, reenter: Reenter): object => {
  const run = <A>(
    text: string,
    use: (connection: Connection) => Effect.Effect<A, unknown>
  ): Effect.Effect<A, unknown> =>
    text.startsWith("SAVEPOINT ")
      ? Effect.die(new Error(noSavepoint))
      : reenter(Effect.contextWith((context) => use((context.mapUnsafe.get(key) as [Connection])[0])))
  const forward =
    (method: Exclude<keyof Connection, "executeStream" | "executeBatch">) =>
    (...args: Parameters<Connection["execute"]>): Effect.Effect<unknown, unknown> =>
      run(args[0], (connection) => connection[method](...args))
  return {
    execute: forward("execute"),
    executeRaw: forward("executeRaw"),
    executeValues: forward("executeValues"),
    executeValuesUnprepared: forward("executeValuesUnprepared"),
    executeUnprepared: forward("executeUnprepared"),
    executeStream: (...args: Parameters<Connection["execute"]>) =>
      Stream.fromIterableEffect(run(args[0], (connection) => connection.execute(...args))),
    isTransaction: () => true,
    connection: { "~@effect/sql-pg/PgConnection/internals": { deadError: () => undefined } }
  }
}

/** The context with a stand-in for each of the transactions that have these keys. */
export const withStandIns = (
  context: Context.Context<never>,
  keys: ReadonlyArray<string>,
  reenter: Reenter
): Context.Context<never> =>
  keys.reduce(
    (result, key) => Context.add(result, Context.Service<never, unknown>(key), [standIn(key, reenter), 0]),
    context
  )
