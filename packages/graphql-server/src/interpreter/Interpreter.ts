import type { Cause, Duration, Effect, Scope, Stream } from "effect"
import type {
  FormattedSubsequentIncrementalExecutionResult,
  GraphQLError,
  GraphQLFormattedError,
  GraphQLResolveInfo,
  GraphQLSchema
} from "graphql"
import type { Wrapper } from "./hooks.ts"
import type { Limits } from "./limits.ts"

/** An operation to run. */
export interface GraphQLRequest {
  /** It may be absent if a wrapper supplies it, as those for persisted documents do. */
  readonly query?: string | undefined
  readonly variables?: Readonly<Record<string, unknown>> | null | undefined
  readonly operationName?: string | null | undefined
  readonly extensions?: Readonly<Record<string, unknown>> | null | undefined
  /** The name of a persisted document. */
  readonly documentId?: string | undefined
  /** The headers of the HTTP request or of the WebSocket's handshake, by lower-case name. */
  readonly headers?: Readonly<Record<string, string | undefined>> | undefined
  /** Refuses a mutation with the code `MUTATION_NOT_ALLOWED`, as a GET request must. */
  readonly readOnly?: boolean | undefined
  /** The query is one of the server's own documents. No client can set this. */
  readonly trusted?: boolean | undefined
}

/** A result as plain data, ready for `JSON.stringify`. It has no `data` if the request was refused before it ran. */
export interface GraphQLResponse {
  readonly data?: Record<string, unknown> | null
  readonly errors?: ReadonlyArray<GraphQLFormattedError>
  readonly extensions?: Record<string, unknown>
}

/** What follows the first response to an operation with `@defer` or `@stream`. `errors` means that it was cut short. */
export interface ResponsePart extends FormattedSubsequentIncrementalExecutionResult {
  readonly errors?: ReadonlyArray<GraphQLFormattedError>
}

/** What a response asks of HTTP. */
export interface HttpHints {
  readonly status?: number | undefined
  /** By lower-case name. */
  readonly headers?: Readonly<Record<string, string>> | undefined
}

/** All that a transport needs to answer a request. */
export interface Reply extends HttpHints {
  readonly response: GraphQLResponse
  /** Present if `response` is the first of several parts, and so has `pending` and `hasNext`. */
  readonly parts?: Stream.Stream<ResponsePart> | undefined
  /** Present for a subscription that has started, and then `response` is empty. One without `data` is the last. */
  readonly events?: Stream.Stream<GraphQLResponse> | undefined
}

/** What a transport can deliver, beyond one response. */
export interface Delivery {
  readonly parts: boolean
  readonly events: boolean
}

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
