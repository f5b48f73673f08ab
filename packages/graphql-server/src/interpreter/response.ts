/**
 * Wrappers see a plain response. What else the reply needs rides on it under a symbol, so that it survives
 * `{ ...response }` and never reaches the JSON.
 */
import type { Stream } from "effect"
import type { GraphQLError, GraphQLFormattedError } from "graphql"
import { shownOf } from "../internal/extensions.ts"
import { mergeFields } from "../internal/headers.ts"
import type { GraphQLResponse, HttpHints, Reply, ResponsePart } from "./messages.ts"

const attached = Symbol.for("@sycorax/graphql-server/reply")

interface Attachment extends Omit<Reply, "response"> {
  readonly failuresAsData?: ReadonlyArray<GraphQLFormattedError> | undefined
}

type Carrier = GraphQLResponse & { readonly [attached]?: Attachment }

const attachmentOf = (response: GraphQLResponse): Attachment => (response as Carrier)[attached] ?? {}

export const attach = (response: GraphQLResponse, attachment: Attachment): GraphQLResponse => {
  const carrier: Carrier = { ...response, [attached]: { ...attachmentOf(response), ...attachment } }
  return carrier
}

export const toReply = (carrier: Carrier): Reply => {
  if (carrier[attached] === undefined) return { response: carrier }
  const { [attached]: attachment = {}, ...response } = carrier
  const { failuresAsData: _, ...delivered } = attachment
  return { ...delivered, response }
}

/**
 * Gives a response an HTTP status or more headers. Cookies and lists such as `Vary` add up, and any other header
 * replaces the one of its name. Other transports pass them over.
 */
export const withHttp = (response: GraphQLResponse, { status, headers }: HttpHints): GraphQLResponse => {
  const earlier = attachmentOf(response)
  return attach(response, { status: status ?? earlier.status, ...mergeFields(earlier, { headers }) })
}

/** All that failed in a response: its errors, and then up to 100 of those that an `errorUnion` shows as data. */
export const failuresOf = (response: GraphQLResponse): ReadonlyArray<GraphQLFormattedError> => {
  const { errors = [] } = response
  const failuresAsData = (response as Carrier)[attached]?.failuresAsData
  return failuresAsData === undefined ? errors : [...errors, ...failuresAsData]
}

/** Whether parts or events follow this response. */
export const isStreamed = (response: GraphQLResponse): boolean => {
  const { parts, events } = attachmentOf(response)
  return parts !== undefined || events !== undefined
}

/** Changes the parts that follow a response under `@defer` or `@stream`, if any do. */
export const mapParts = (
  response: GraphQLResponse,
  f: (parts: Stream.Stream<ResponsePart>) => Stream.Stream<ResponsePart>
): GraphQLResponse => {
  const { parts } = attachmentOf(response)
  return parts === undefined ? response : attach(response, { parts: f(parts) })
}

/** Changes the events that follow the response to a subscription, if it has started. */
export const mapEvents = (
  response: GraphQLResponse,
  f: (events: Stream.Stream<GraphQLResponse>) => Stream.Stream<GraphQLResponse>
): GraphQLResponse => {
  const { events } = attachmentOf(response)
  return events === undefined ? response : attach(response, { events: f(events) })
}

/** An error as a client sees it. */
export const formatError = (error: GraphQLError): GraphQLFormattedError => {
  const formatted = error.toJSON()
  return formatted.extensions === undefined ? formatted : { ...formatted, extensions: shownOf(formatted.extensions) }
}

/** Turns the errors of a result, or of one entry of a part, into plain data. */
export const formatErrors = <A extends { readonly errors?: ReadonlyArray<GraphQLError> | undefined }>(
  result: A
): Omit<A, "errors"> & Pick<GraphQLResponse, "errors"> => {
  if (result.errors === undefined) return result as Omit<A, "errors">
  const { errors, ...rest } = result
  return { errors: errors.map(formatError), ...rest }
}
