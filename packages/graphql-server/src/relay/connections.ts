import { Query } from "@sycorax/effect-query"
import { Effect, Option, Result, Schema } from "effect"
import { GraphQLError } from "graphql"
import { ApprovePage, usualPageSize } from "../internal/pageSizes.ts"
import type { Connection } from "./connectionTypes.ts"
import { type Tokens, tokensOf } from "./tokens.ts"

/** The arguments of a connection field, decoded. */
export interface Args {
  readonly first?: number
  readonly after?: string
  readonly last?: number
  readonly before?: string
}

/** The arguments of a connection field. Spread them to add more. */
export const args: { readonly [Key in keyof Args]-?: Schema.optionalKey<Schema.Codec<NonNullable<Args[Key]>>> } = {
  first: Schema.optionalKey(Schema.Int.check(Schema.isGreaterThanOrEqualTo(0))),
  after: Schema.optionalKey(Schema.String),
  last: Schema.optionalKey(Schema.Int.check(Schema.isGreaterThanOrEqualTo(0))),
  before: Schema.optionalKey(Schema.String)
}

/** How large a page may be. */
export interface Limits {
  /** Without `first` or `last`. The default is 20, or `maxSize` if that is less. */
  readonly defaultSize?: number | undefined
  /** The default is 100. */
  readonly maxSize?: number | undefined
}

/** What to read for one page. */
export interface Page<Key> {
  /** Only rows that come after this key. */
  readonly after: Key | undefined
  /** Only rows that come before this key. */
  readonly before: Key | undefined
  /** Forward, the first rows in their order; backward, the last rows in reverse. */
  readonly direction: "forward" | "backward"
  /** One more than the page holds, by which it is seen whether there are more. */
  readonly limit: number
}

const badArgument = (name: string, problem: string): Result.Result<never, GraphQLError> =>
  Result.fail(
    new GraphQLError(`Argument "${name}" is invalid: ${problem}`, {
      extensions: { code: "BAD_USER_INPUT", argumentPath: [name] }
    })
  )

const pageOf = <Key>(
  given: Args,
  cursors: Tokens<Key>,
  { maxSize = 100, defaultSize = Math.min(usualPageSize, maxSize) }: Limits
): Result.Result<Page<Key>, GraphQLError> => {
  const { first, last } = given
  if (first !== undefined && last !== undefined) return badArgument("last", 'Give either "first" or "last".')
  const size = first ?? last ?? defaultSize
  if (size > maxSize) return badArgument(last === undefined ? "first" : "last", `A page holds at most ${maxSize}.`)
  const keyAt = (name: "after" | "before"): Result.Result<Key | undefined, GraphQLError> =>
    given[name] === undefined
      ? Result.succeed(undefined)
      : Option.match(cursors.decode(given[name]), {
          onNone: () => badArgument(name, "It is not a cursor of this connection."),
          onSome: Result.succeed
        })
  const isBackward =
    last !== undefined || (first === undefined && given.before !== undefined && given.after === undefined)
  return Result.map(Result.all({ after: keyAt("after"), before: keyAt("before") }), (keys) => ({
    ...keys,
    direction: isBackward ? "backward" : "forward",
    limit: size + 1
  }))
}

/** The page to read, once its size has been paid for. */
const approvedPage = <Key>(given: Args, cursors: Tokens<Key>, limits: Limits): Effect.Effect<Page<Key>, GraphQLError> =>
  Effect.flatMapEager(Effect.fromResult(pageOf(given, cursors, limits)), (page) =>
    (given.first ?? given.last) !== undefined || page.limit - 1 <= usualPageSize
      ? Effect.succeed(page)
      : ApprovePage.use((approve) => Effect.as(approve?.(page.limit - 1) ?? Effect.void, page))
  )

const connectionOf = <A>(page: Page<unknown>, read: Connection<A>["edges"]): Connection<A> => {
  const hasMore = read.length >= page.limit
  const isForward = page.direction === "forward"
  const edges = isForward ? read.slice(0, page.limit - 1) : read.slice(0, page.limit - 1).reverse()
  return {
    edges,
    nodes: edges.map(({ node }) => node),
    pageInfo: {
      hasPreviousPage: isForward ? page.after !== undefined : hasMore,
      hasNextPage: isForward ? hasMore : page.before !== undefined,
      startCursor: edges[0]?.cursor ?? null,
      endCursor: edges.at(-1)?.cursor ?? null
    }
  }
}

const positions = tokensOf("position", Schema.Int.check(Schema.isGreaterThanOrEqualTo(0)))

/** One page of a list that is at hand. Its cursors are positions. */
export const fromArray = <A>(
  items: ReadonlyArray<A>,
  given: Args,
  limits: Limits = {}
): Effect.Effect<Connection<A>, GraphQLError> =>
  Effect.mapEager(approvedPage(given, positions, limits), (page) => {
    const [from, to] = [(page.after ?? -1) + 1, Math.min(page.before ?? Infinity, items.length)]
    const at = Array.from({ length: Math.max(0, Math.min(page.limit, to - from)) }, (_, i) =>
      page.direction === "forward" ? from + i : to - 1 - i
    )
    return connectionOf(
      page,
      at.map((position) => ({ cursor: positions.encode(position), node: items[position] }))
    )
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
