/** What goes into an interpreter, and what comes out. */
import type { Stream } from "effect"
import type { GraphQLFormattedError } from "graphql"
import type { FormattedSubsequentIncrementalExecutionResult } from "../internal/versions/types.ts"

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
  /** The value of each `Set-Cookie` header. `headers` has only the last of them. */
  readonly cookies?: ReadonlyArray<string> | undefined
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
