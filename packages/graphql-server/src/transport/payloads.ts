/** Responses as JSON text. */
import { Cause, Effect, Stream } from "effect"
import type { GraphQLResponse, Reply } from "../interpreter/messages.ts"
import { responseTo } from "../interpreter/refusal.ts"

/** All that a reply sends, in order. Each is a response, or a later part of one. */
export const payloadsOf = ({ response, parts, events }: Reply): Stream.Stream<GraphQLResponse> => {
  if (events !== undefined) return events
  return parts === undefined ? Stream.succeed(response) : Stream.concat(Stream.succeed(response), parts)
}

/** A custom scalar may give what JSON cannot hold. In a stream, that costs one payload and not the connection. */
export const toJson = (payload: object): Effect.Effect<string> => {
  try {
    return Effect.succeed(JSON.stringify(payload))
  } catch (defect) {
    return Effect.map(responseTo(Cause.die(defect)), (response) => JSON.stringify({ ...response, data: null }))
  }
}
