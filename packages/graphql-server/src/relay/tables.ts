import { Query } from "@sycorax/effect-query"
import type { Table } from "@sycorax/effect-query/sql"
import { type Context, Effect, Option, Predicate } from "effect"
import type { GraphQLError } from "graphql"
import { isInResolversTransaction } from "../internal/openTransactions.ts"
import { isSecretKey } from "../schema/ast/secrets.ts"
import type { Args, Limits } from "./arguments.ts"
import type { Connection } from "./connectionTypes.ts"
import { approvedPage, badCursor, connectionWith } from "./pages.ts"

/** The list reads its own cursors. */
const unread = { decode: Option.some<string> }

const checked = new WeakSet<object>()

const assertPublicOrder = (list: Table.List<never, unknown, string, unknown, unknown>): void => {
  if (checked.has(list)) return
  const secret = list.order.find((key) => isSecretKey(list.row.ast, { key, ast: list.row.fields[key].ast }))
  if (secret === undefined) return void checked.add(list)
  throw new Error(
    `"${list.name}" is ordered by "${secret}", which clients must not see, and every cursor would hold it. Order by other fields, or read the table with a Schema that does not hide this one.`
  )
}

const refuseCursor = <E>(error: E | Table.InvalidCursor): E | GraphQLError =>
  Predicate.isTagged(error, "InvalidCursor") ? badCursor((error as Table.InvalidCursor).argument) : error

/** A transaction that the resolver began will have ended by the time that a field is selected, so there it runs now. */
const whenSelected = <E, R>(count: Query.Query<number, E, R>): Effect.Effect<Query.Query<number, E>, E, unknown> =>
  Effect.contextWith((context: Context.Context<never>) =>
    isInResolversTransaction(context) ? Query.map(count, Query.succeed) : Query.capture(count)
  )

/**
 * One page of a list of `@sycorax/effect-query/sql`. The pages of all parents take one statement, and their totals
 * another if `totalCount` is selected. The key of a whole table is `undefined`.
 *
 * ```ts
 * field(Relay.connection(Book, { totalCount: true }), {
 *   args: Relay.args,
 *   resolve: (author, args) => Relay.fromTable(BooksOf, author.id, args)
 * })
 * ```
 */
export const fromTable = <Key, A, E, R>(
  list: Table.List<Key, A, string, E, R>,
  key: NoInfer<Key>,
  given: Args,
  limits: Limits = {}
): Query.From<Connection<A> & { readonly totalCount: Query.Query<number, E> }, E | GraphQLError, R> =>
  Query.flatMap(approvedPage(given, unread, limits), (page) => {
    assertPublicOrder(list)
    const { after, before, direction, limit } = page
    const size = direction === "forward" ? { first: limit - 1 } : { last: limit - 1 }
    const read = Query.mapError(list.page(key, { ...size, after, before }), refuseCursor<E>)
    return Query.flatMap(read, ({ rows, cursors, hasMore }) => {
      const edges = rows.map((node, index) => ({ cursor: cursors[index], node }))
      const connection = connectionWith(page, edges, hasMore)
      return Query.map(whenSelected(list.count(key)), (totalCount) => ({ ...connection, totalCount }))
    })
  }) as never
