import { Cause, Effect, Exit } from "effect"
import { GraphQLError } from "graphql"
import { isGraphQLError } from "../internal/otherCopies.ts"
import { httpOf } from "../internal/extensions.ts"
import type { GraphQLResponse, HttpHints } from "./messages.ts"
import { formatError, withHttp } from "./response.ts"

/** Why a request does not run. The client sees these errors as they are. */
export type Refusal = GraphQLError | ReadonlyArray<GraphQLError>

/** Options of `refusal`. */
export interface RefusalOptions extends HttpHints {
  readonly code: string
  /** More for the client to see, beside the code. */
  readonly extensions?: Readonly<Record<string, unknown>> | undefined
}

/** An error that refuses a request. The status and the headers go to `extensions.http`, which the client never sees. */
export const refusal = (message: string, { code, extensions, status, headers }: RefusalOptions): GraphQLError => {
  const all: Record<string, unknown> = { code, ...extensions }
  if (status !== undefined || headers !== undefined) all.http = { status, headers }
  return new GraphQLError(message, { extensions: all })
}

/** What a client is told of a failure that is not meant for it. */
export const maskedError = (cause: Cause.Cause<unknown>, unmask: boolean | undefined): GraphQLError => {
  const code = "INTERNAL_SERVER_ERROR"
  if (!unmask) return new GraphQLError("Internal server error.", { extensions: { code } })
  const [first] = Cause.prettyErrors(cause)
  return new GraphQLError(first?.message || first?.name || "Interrupted.", {
    extensions: { code, cause: Cause.pretty(cause) }
  })
}

/** Gives errors a code, unless they have one. */
export const withCode = (code: string, errors: ReadonlyArray<GraphQLError>): ReadonlyArray<GraphQLError> => {
  for (const error of errors) error.extensions.code ??= code
  return errors
}

const isRefusal = (error: unknown): error is Refusal =>
  Array.isArray(error) ? error.length > 0 && error.every(isRefusal) : isGraphQLError(error)

export const refusedResponse = (refused: Refusal): GraphQLResponse => {
  const errors = [refused].flat()
  const response = { errors: errors.map(formatError) }
  const hints = errors.map(({ extensions }) => httpOf(extensions)).find(Boolean) as HttpHints | undefined
  return hints === undefined ? response : withHttp(response, hints)
}

/** The response to a failure outside any field. A refusal is shown; all else is logged and masked. */
export const responseTo = (cause: Cause.Cause<unknown>, unmask?: boolean): Effect.Effect<GraphQLResponse> => {
  const error = Cause.squash(cause)
  if (isRefusal(error)) return Exit.succeed(refusedResponse(error))
  const response = { errors: [maskedError(cause, unmask).toJSON()] }
  return Effect.as(Effect.logError("The request failed.", cause), withHttp(response, { status: 500 }))
}
