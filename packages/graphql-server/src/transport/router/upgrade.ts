/** Turns a request to Effect's router into a WebSocket. */
import { Effect, Option } from "effect"
import { HttpServerResponse } from "effect/http"
import { checkOrigin } from "../crossSite.ts"
import { badRequest, type Endpoint } from "../endpoint.ts"
import { refuse } from "../http/handler.ts"
import { serveSocket } from "../socket/serveSocket.ts"
import { connectionOf, type Request, type Response, toResponse } from "./exchange.ts"

export const upgrade = (endpoint: Endpoint, request: Request): Effect.Effect<Response> => {
  const { url, headers } = request
  const refusal = checkOrigin(headers, endpoint.options.allowedOrigins)
  if (refusal !== undefined) return Effect.succeed(toResponse(refuse(refusal)))
  const handshake = {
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
