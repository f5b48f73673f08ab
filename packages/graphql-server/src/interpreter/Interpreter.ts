import type { Cause, Duration, Effect, Scope, Stream } from "effect"
import type { GraphQLError, GraphQLFormattedError, GraphQLResolveInfo, GraphQLSchema } from "graphql"
import type { Wrapper } from "./hooks.ts"
import type { Limits } from "./limits.ts"
import type { Delivery, GraphQLRequest, GraphQLResponse, Reply } from "./messages.ts"

/** Runs requests against one schema, whose resolvers need the services `R`. */
export interface Interpreter<out R = never> {
  readonly schema: GraphQLSchema
  /** Parses, validates and executes a query or a mutation. Whatever goes wrong is in the response's `errors`. */
  readonly execute: (request: GraphQLRequest) => Effect.Effect<GraphQLResponse, never, R>
  /** The responses to any operation: one for each event of a subscription, and otherwise one. */
  readonly subscribe: (request: GraphQLRequest) => Stream.Stream<GraphQLResponse, never, R>
  /** The general form of both, for transports. The work behind `parts` and `events` ends with the scope. */
  readonly respond: (request: GraphQLRequest, delivery: Delivery) => Effect.Effect<Reply, never, R | Scope.Scope>
  /** Parses and validates a query, and gives what is wrong with it. */
  readonly check: (query: string) => Effect.Effect<ReadonlyArray<GraphQLFormattedError>, never, R>
}

/** Where a failure arose. */
export interface FailureContext {
  readonly cause: Cause.Cause<unknown>
  readonly info: GraphQLResolveInfo
}

/** The settings of an interpreter. `R` is what `contextValue` needs, and `W` the union of the wrappers. */
export interface InterpreterOptions<R = never, W extends Wrapper<unknown> = Wrapper<R>> {
  /** The first is the outermost. */
  readonly wrappers?: ReadonlyArray<W> | undefined
  readonly limits?: Partial<Limits> | undefined
  /** How long a batch waits for a resolver that is still busy. The default is 10 ms. */
  readonly maxWait?: Duration.Input | undefined
  /**
   * How many characters of query text stay parsed, validated and planned. A text counts as at least 1,000. The default
   * is 1,000,000; 0 keeps none.
   */
  readonly documentCacheSize?: number | undefined
  /** Chooses what a client sees of a field's failure, or its defect. Undefined leaves that to the usual rules. */
  readonly mapError?: ((error: unknown, context: FailureContext) => GraphQLError | undefined) | undefined
  /** Shows clients the message and the Cause of what would be masked. For development only. */
  readonly unmask?: boolean | undefined
  /** The `context` of resolvers that have graphql-js's parameters. It is made for each request. */
  readonly contextValue?: Effect.Effect<unknown, never, R> | undefined
  /** The parent of root fields that have graphql-js's parameters. */
  readonly rootValue?: unknown
}
