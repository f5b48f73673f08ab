/** Replies in several pieces: server-sent events, and `multipart/mixed`. */
import { Effect, Stream } from "effect"
import type { Reply } from "../../interpreter/messages.ts"
import { defaultHeartbeat, type Endpoint } from "../endpoint.ts"
import { payloadsOf, toJson } from "../payloads.ts"
import type { HttpReply } from "./exchange.ts"
import { legacyParts } from "../../internal/legacyParts.ts"
import type { Accepted } from "./mediaTypes.ts"

const streamed = (reply: Reply, contentType: string, body: Stream.Stream<string>): HttpReply => ({
  status: 200,
  headers: { ...reply.headers, "content-type": contentType, "cache-control": "no-store", "x-accel-buffering": "no" },
  body
})

/**
 * The distinct-connections mode of GraphQL over SSE. When the server stops, a subscription ends without `complete`,
 * which tells the client to connect again.
 */
export const eventStream = ({ options, closing }: Endpoint, reply: Reply): HttpReply => {
  const messages = payloadsOf(reply).pipe(
    Stream.mapEffect((payload) => Effect.map(toJson(payload), (json) => `event: next\ndata: ${json}\n\n`)),
    Stream.concat(Stream.succeed("event: complete\ndata:\n\n"))
  )
  // The first beat is at once, and sends the headers on their way.
  const beats = Stream.map(Stream.tick(options.heartbeat ?? defaultHeartbeat), () => ":\n\n")
  const body = Stream.merge(messages, beats, { haltStrategy: "left" })
  return streamed(
    reply,
    "text/event-stream; charset=utf-8",
    reply.events ? Stream.interruptWhen(body, closing.await) : body
  )
}

/** JSON text has no line break, so it cannot hold the boundary. */
export const multipartMixed = (reply: Reply, format: NonNullable<Accepted["multipart"]>): HttpReply => {
  const payloads: Stream.Stream<object> =
    format === "legacy" ? Stream.map(payloadsOf(reply), legacyParts()) : payloadsOf(reply)
  const parts = Stream.mapEffect(payloads, (payload) =>
    Effect.map(toJson(payload), (json) => `\r\nContent-Type: application/json; charset=utf-8\r\n\r\n${json}\r\n---`)
  )
  const spec = format === "legacy" ? "deferSpec=20220824" : "incrementalSpec=v0.2"
  const body = Stream.succeed("\r\n---").pipe(Stream.concat(parts), Stream.concat(Stream.succeed("--\r\n")))
  return streamed(reply, `multipart/mixed; boundary="-"; ${spec}`, body)
}
