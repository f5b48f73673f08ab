import { Context, type Effect } from "effect"
import type { GraphQLError } from "graphql"

/** The size of a connection's page when neither the client nor the resolver names one. */
export const usualPageSize = 20

/**
 * A resolver's own default for the size of a page is known only when it runs, which is after the cost of the operation
 * was worked out. One that is larger than usual is put to this first, and the page is not read if that fails.
 */
export const ApprovePage: Context.Reference<((size: number) => Effect.Effect<void, GraphQLError>) | undefined> =
  Context.Reference("@sycorax/graphql-server/ApprovePage", {
    defaultValue: (): ((size: number) => Effect.Effect<void, GraphQLError>) | undefined => undefined
  })
