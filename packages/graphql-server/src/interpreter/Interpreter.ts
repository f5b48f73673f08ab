import type { Duration, Effect } from "effect"
import type { GraphQLFormattedError } from "graphql"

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
  /** Parses, validates and executes a request. Whatever goes wrong is in the response's `errors`. */
  readonly execute: (request: GraphQLRequest) => Effect.Effect<GraphQLResponse, never, R>
}

/** The settings of an interpreter. */
export interface InterpreterOptions {
  /** How long a batch waits for a resolver that is still busy. The default is 10 ms. */
  readonly maxWait?: Duration.Input | undefined
  /** How many characters of query text stay parsed, validated and planned. The default is 1,000,000; 0 keeps none. */
  readonly documentCacheSize?: number | undefined
}
