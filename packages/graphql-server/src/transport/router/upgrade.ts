/** Turns a request to Effect's router into a WebSocket. */
import { Effect, Option } from "effect"
import { HttpServerResponse } from "effect/http"
import { checkOrigin } from "../crossSite.ts"
import { badRequest, type Endpoint } from "../endpoint.ts"
import { refuse } from "../http/handler.ts"
import { chooseProtocol, type Protocol } from "../socket/protocols.ts"
import { serveSocket } from "../socket/serveSocket.ts"
import { connectionOf, type Request, type Response, toResponse } from "./exchange.ts"

/**
 * Effect's Node server agrees to the first subprotocol in Node's request, and a route has no say in it. So that list is
 * cut down to the one that will be spoken. `request.headers` is a copy, and still has what the client sent.
 */
const offerOnly = (request: Request, protocol: Protocol | undefined): void => {
  const { headers } = request.source as { headers?: Record<string, string | undefined> }
  if (headers?.["sec-websocket-protocol"] !== undefined) headers["sec-websocket-protocol"] = protocol?.name
}

export const upgrade = (endpoint: Endpoint, request: Request): Effect.Effect<Response> => {
  const { url, headers } = request
  const refusal = checkOrigin(headers, endpoint.options.allowedOrigins)
  if (refusal !== undefined) return Effect.succeed(toResponse(refuse(refusal)))
  const protocol = chooseProtocol(headers, endpoint.options)
  offerOnly(request, protocol)
  const handshake = {
    protocol,
    url,
    headers,
    remoteAddress: Option.getOrUndefined(request.remoteAddress),
    connection: connectionOf(request)
  }
  return Effect.matchEffect(request.upgrade, {
    onFailure: () => Effect.succeed(toResponse(refuse(badRequest("This request cannot become a WebSocket.")))),
    onSuccess: (socket) => Effect.as(serveSocket(endpoint, socket, handshake), HttpServerResponse.empty())
  })
}
