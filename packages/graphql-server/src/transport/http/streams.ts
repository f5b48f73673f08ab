/** Replies in several pieces: server-sent events, and `multipart/mixed`. */
import { Effect, Stream } from "effect"
import { combine } from "../../internal/headers.ts"
import { legacyParts } from "../../interpreter/legacyParts.ts"
import type { Reply } from "../../interpreter/messages.ts"
import { defaultHeartbeat, type Endpoint } from "../endpoint.ts"
import { payloadsOf, toJson } from "../payloads.ts"
import type { HttpReply } from "./exchange.ts"
import type { Accepted } from "./mediaTypes.ts"

/** `no-transform` and `x-accel-buffering` keep compression middleware and nginx from holding a piece back. */
const streamed = ({ headers, cookies }: Reply, contentType: string, body: Stream.Stream<string>): HttpReply => ({
  status: 200,
  headers: {
    ...headers,
    "content-type": contentType,
    "cache-control": "no-store, no-transform",
    "x-accel-buffering": "no",
    vary: combine("vary", "Accept", headers?.vary ?? "")
  },
  cookies,
  body
})

/** The first beat is at once, and sends the headers on their way. */
const withBeats = ({ options }: Endpoint, pieces: Stream.Stream<string>, beat: string): Stream.Stream<string> =>
  Stream.merge(
    pieces,
    Stream.map(Stream.tick(options.heartbeat ?? defaultHeartbeat), () => beat),
    { haltStrategy: "left" }
  )

/**
 * The distinct-connections mode of GraphQL over SSE. When the server stops, a subscription ends without `complete`,
 * which tells the client to connect again.
 */
export const eventStream = (endpoint: Endpoint, reply: Reply): HttpReply => {
  const messages = payloadsOf(reply).pipe(
    Stream.mapEffect((payload) => Effect.map(toJson(payload), (json) => `event: next\ndata: ${json}\n\n`)),
    Stream.concat(Stream.succeed("event: complete\ndata:\n\n"))
  )
  const body = withBeats(endpoint, messages, ":\n\n")
  return streamed(
    reply,
    "text/event-stream; charset=utf-8",
    reply.events ? Stream.interruptWhen(body, endpoint.closing.await) : body
  )
}

/** JSON text has no line break, so it cannot hold the boundary. Each text goes out with the boundary that ends it. */
const multipart = (reply: Reply, boundary: string, parameter: string, texts: Stream.Stream<string>): HttpReply => {
  const delimiter = `\r\n--${boundary}`
  const body = Stream.succeed(delimiter).pipe(
    Stream.concat(
      Stream.map(texts, (json) => `\r\nContent-Type: application/json; charset=utf-8\r\n\r\n${json}${delimiter}`)
    ),
    Stream.concat(Stream.succeed("--\r\n"))
  )
  return streamed(reply, `multipart/mixed; boundary="${boundary}"; ${parameter}`, body)
}

/** The parts of `@defer` and `@stream`. */
export const multipartMixed = (reply: Reply, format: NonNullable<Accepted["multipart"]>): HttpReply => {
  const payloads: Stream.Stream<object> =
    format === "legacy" ? Stream.map(payloadsOf(reply), legacyParts()) : payloadsOf(reply)
  const parameter = format === "legacy" ? "deferSpec=20220824" : "incrementalSpec=v0.2"
  return multipart(reply, "-", parameter, Stream.mapEffect(payloads, toJson))
}

const stopping = JSON.stringify({
  payload: null,
  errors: [{ message: "The server is stopping.", extensions: { code: "SERVER_STOPPING" } }]
})

/** Apollo's subscriptions over HTTP. Errors beside `payload` are the transport's, and tell a client to try again. */
export const multipartEvents = (endpoint: Endpoint, reply: Reply): HttpReply => {
  const { closing } = endpoint
  const events = Stream.mapEffect(payloadsOf(reply), (event) =>
    Effect.map(toJson(event), (json) => `{"payload":${json}}`)
  )
  const texts = withBeats(endpoint, events, "{}").pipe(
    Stream.interruptWhen(closing.await),
    Stream.concat(Stream.suspend(() => (closing.isOpen() ? Stream.succeed(stopping) : Stream.empty)))
  )
  return multipart(reply, "graphql", "subscriptionSpec=1.0", texts)
}
