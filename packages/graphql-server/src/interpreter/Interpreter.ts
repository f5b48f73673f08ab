import type { Cause, Duration, Effect, Stream } from "effect"
import type { GraphQLError, GraphQLFormattedError, GraphQLResolveInfo, GraphQLSchema } from "graphql"

/** An operation to run. */
export interface GraphQLRequest {
  readonly query: string
  readonly variables?: Readonly<Record<string, unknown>> | null | undefined
  readonly operationName?: string | null | undefined
  /** Refuses a mutation with the code `MUTATION_NOT_ALLOWED`, as a GET request must. */
  readonly readOnly?: boolean | undefined
}

/** A result as plain data, ready for `JSON.stringify`. It has no `data` if the request was refused before it ran. */
export interface GraphQLResponse {
  readonly data?: Record<string, unknown> | null
  readonly errors?: ReadonlyArray<GraphQLFormattedError>
  readonly extensions?: Record<string, unknown>
}

/** Runs requests against one schema, whose resolvers need the services `R`. */
export interface Interpreter<out R = never> {
  readonly schema: GraphQLSchema
  /** Parses, validates and executes a query or a mutation. Whatever goes wrong is in the response's `errors`. */
  readonly execute: (request: GraphQLRequest) => Effect.Effect<GraphQLResponse, never, R>
  /** The responses to any operation: one for each event of a subscription, and otherwise one. */
  readonly subscribe: (request: GraphQLRequest) => Stream.Stream<GraphQLResponse, never, R>
  /** Parses and validates a query, and gives what is wrong with it. */
  readonly check: (query: string) => Effect.Effect<ReadonlyArray<GraphQLFormattedError>, never, R>
}

/** Where a failure arose. */
export interface FailureContext {
  readonly cause: Cause.Cause<unknown>
  readonly info: GraphQLResolveInfo
}

/** The settings of an interpreter. */
export interface InterpreterOptions<R = never> {
  /** How long a batch waits for a resolver that is still busy. The default is 10 ms. */
  readonly maxWait?: Duration.Input | undefined
  /** How many characters of query text stay parsed, validated and planned. The default is 1,000,000; 0 keeps none. */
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
