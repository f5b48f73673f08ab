/** Tells a SQL transaction around a whole execution from one that a resolver has begun, and which ends with it. */
import { Context } from "effect"
import { SqlClient } from "effect/sql"

const transactionIn = (context: Context.Context<never>): object | undefined => {
  const sql = Context.getOrUndefined(context, SqlClient.SqlClient)
  return sql?.transactionService && Context.getOrUndefined(context, sql.transactionService)
}

const aroundExecutions = new WeakSet<object>()

export const noteExecutionContext = (context: Context.Context<never>): void => {
  const transaction = transactionIn(context)
  if (transaction !== undefined) aroundExecutions.add(transaction)
}

export const isInResolversTransaction = (context: Context.Context<never>): boolean => {
  const transaction = transactionIn(context)
  return transaction !== undefined && !aroundExecutions.has(transaction)
}
