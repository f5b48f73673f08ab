/** From a field's arguments to the page to read, and from what was read to a connection. */
import { Effect, Option, Result } from "effect"
import { GraphQLError } from "graphql"
import { ApprovePage, usualPageSize } from "../internal/pageSizes.ts"
import type { Args, Limits, Page } from "./arguments.ts"
import type { Connection } from "./connectionTypes.ts"
import type { Tokens } from "./tokens.ts"

const invalid = (name: string, problem: string): GraphQLError =>
  new GraphQLError(`Argument "${name}" is invalid: ${problem}`, {
    extensions: { code: "BAD_USER_INPUT", argumentPath: [name] }
  })

export const badCursor = (name: "after" | "before"): GraphQLError =>
  invalid(name, "It is not a cursor of this connection.")

const badArgument = (name: string, problem: string): Result.Result<never, GraphQLError> =>
  Result.fail(invalid(name, problem))

const pageOf = <Key>(
  given: Args,
  cursors: Pick<Tokens<Key>, "decode">,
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
          onNone: () => Result.fail(badCursor(name)),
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
export const approvedPage = <Key>(
  given: Args,
  cursors: Pick<Tokens<Key>, "decode">,
  limits: Limits
): Effect.Effect<Page<Key>, GraphQLError> =>
  Effect.flatMapEager(Effect.fromResult(pageOf(given, cursors, limits)), (page) =>
    (given.first ?? given.last) !== undefined || page.limit - 1 <= usualPageSize
      ? Effect.succeed(page)
      : ApprovePage.use((approve) => Effect.as(approve?.(page.limit - 1) ?? Effect.void, page))
  )

/** The connection of edges that are in the list's order. */
export const connectionWith = <A>(
  page: Page<unknown>,
  edges: Connection<A>["edges"],
  hasMore: boolean
): Connection<A> => {
  const isForward = page.direction === "forward"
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

/** The connection of edges that were read as the page says. */
export const connectionOf = <A>(page: Page<unknown>, read: Connection<A>["edges"]): Connection<A> => {
  const edges = read.slice(0, page.limit - 1)
  return connectionWith(page, page.direction === "forward" ? edges : edges.reverse(), read.length >= page.limit)
}
