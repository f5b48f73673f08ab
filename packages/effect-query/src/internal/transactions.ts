/** Finds `effect/sql` transactions without their clients, which a service that has begun one need not provide. */
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Reactivity from "effect/reactivity/Reactivity"
import * as SqlClient from "effect/sql/SqlClient"
import * as Statement from "effect/sql/Statement"

type TransactionService = SqlClient.SqlClient["transactionService"]

/** A transaction's service is named after the number of its client, so only the start of the key is known. */
const prefix = "effect/sql/SqlClient/TransactionConnection/"

export const transactionsIn = (context: Context.Context<never>): Array<TransactionService> =>
  Array.from(context.mapUnsafe.keys())
    .filter((key) => key.startsWith(prefix))
    .map((key) => Context.Service(key))

/** Callbacks are kept with the transaction, so any client that shares its service can add one. This one never connects. */
const clientOf = (transactionService: TransactionService): Effect.Effect<SqlClient.SqlClient> =>
  Effect.provideServiceEffect(
    SqlClient.make({
      transactionService,
      acquirer: Effect.die(new Error("This client runs no statements.")),
      compiler: Statement.makeCompilerSqlite(),
      driver: "none",
      spanAttributes: []
    }),
    Reactivity.Reactivity,
    Reactivity.make
  )

/** `afterCommit` dies in a fiber that has outlived its transaction. Such a fiber has nothing left to wait for. */
export const afterCommitOf = (transaction: TransactionService, callback: Effect.Effect<void>): Effect.Effect<void> =>
  Effect.flatMap(clientOf(transaction), (client) => Effect.catchDefect(client.afterCommit(callback), () => callback))
