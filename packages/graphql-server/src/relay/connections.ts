import { Query } from "@sycorax/effect-query"
import { Effect, Schema } from "effect"
import type { GraphQLError } from "graphql"
import type { Args, Limits, Page } from "./arguments.ts"
import type { Connection } from "./connectionTypes.ts"
import { approvedPage, connectionOf } from "./pages.ts"
import { tokensOf } from "./tokens.ts"

const positions = tokensOf("position", Schema.Int.check(Schema.isGreaterThanOrEqualTo(0)))

/** Not enumerable, and a getter to the type checker, so that a total beside a spread of the page is not overwritten. */
declare class ArrayTotal {
  get totalCount(): number
}

/** One page of a list that is at hand. Its cursors are positions. */
export const fromArray = <A>(
  items: ReadonlyArray<A>,
  given: Args,
  limits: Limits = {}
): Effect.Effect<Connection<A> & ArrayTotal, GraphQLError> =>
  Effect.mapEager(approvedPage(given, positions, limits), (page) => {
    const [from, to] = [(page.after ?? -1) + 1, Math.min(page.before ?? Infinity, items.length)]
    const at = Array.from({ length: Math.max(0, Math.min(page.limit, to - from)) }, (_, i) =>
      page.direction === "forward" ? from + i : to - 1 - i
    )
    const edges = at.map((position) => ({ cursor: positions.encode(position), node: items[position] }))
    return Object.defineProperty(connectionOf(page, edges) as never, "totalCount", { value: items.length })
  })

const repeated = (name: string): Error =>
  new Error(
    `A page of "${name}" holds a row with the key of its own cursor, so pages would repeat. The key must be unique, and as precise as the store's: a Date has milliseconds, where PostgreSQL has microseconds.`
  )

/** Options of `paged`. */
export interface PagedOptions<A, Key> extends Limits {
  /** Tells this connection's cursors from those of others. */
  readonly name: string
  /** The Schema of what the rows are ordered by. */
  readonly key: Schema.Codec<Key, unknown>
  readonly keyOf: (node: A) => Key
}

/**
 * Makes a function that reads one page by a query. Its cursors hold the keys of rows, so they outlast insertions.
 *
 * ```ts
 * const pageOfBooks = Relay.paged({ name: "books", key: Schema.Int, keyOf: (book: Book) => book.id })
 * field(Relay.connection(Book), { args: Relay.args, resolve: (args) => pageOfBooks(args, readBooks) })
 * ```
 */
export const paged = <A, Key>(
  options: PagedOptions<A, Key>
): (<E, R>(
  given: Args,
  read: (page: Page<Key>) => Effect.Effect<ReadonlyArray<A>, E, R>
) => Query.From<Connection<A>, E | GraphQLError, R>) => {
  const cursors = tokensOf(options.name, options.key)
  return (given, read) =>
    Query.flatMap(approvedPage(given, cursors, options), (page) =>
      Query.map(read(page), (rows) => {
        const edges = rows.map((node) => ({ cursor: cursors.encode(options.keyOf(node)), node }))
        const bounds = [page.after, page.before].flatMap((key) => (key === undefined ? [] : [cursors.encode(key)]))
        if (edges.some(({ cursor }) => bounds.includes(cursor))) throw repeated(options.name)
        return connectionOf(page, edges)
      })
    ) as never
}
