/** Work that shares the fate of the `effect/sql` transactions around it, whichever clients have begun them. */
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import { afterCommitOf, transactionsIn } from "./internal/transactions.ts"

/**
 * Does some work once every transaction around the caller has committed, and never if one of them, or a savepoint
 * around the caller, rolls back. Unlike `sql.afterCommit` it needs no client, so it suits code that knows of none.
 *
 * Where no transaction is open, the work is done at once and its failure is the caller's. Otherwise `wasHeld` is true:
 * the work runs uninterruptibly before `withTransaction` returns, outside the transactions, and a failure is logged.
 */
export const afterCommit = <E, R>(work: (wasHeld: boolean) => Effect.Effect<void, E, R>): Effect.Effect<void, E, R> =>
  Effect.contextWith((context: Context.Context<R>) => {
    const transactions = transactionsIn(context)
    if (transactions.length === 0) return work(false)
    const outside = Context.omit(...transactions)(context) as Context.Context<R>
    const held = Effect.catchCause(
      Effect.suspend(() => Effect.setContext(work(true), outside)),
      (cause) => Effect.logError("A transaction has committed, but work that waited for it has failed.", cause)
    )
    // One for each commit, in whatever order they come, and one for the end of this call.
    let awaited = transactions.length + 1
    const committed = Effect.suspend(() => (--awaited === 0 ? held : Effect.void))
    return Effect.andThen(
      Effect.forEach(transactions, (transaction) => afterCommitOf(transaction, committed), { discard: true }),
      () => (--awaited === 0 ? Effect.setContext(work(false), outside) : Effect.void)
    )
  })
