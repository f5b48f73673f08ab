/** Serves an interpreter through Effect's `HttpRouter`. */
import { ByteSize, Effect, type Layer, Option, Scope, Stream } from "effect"
import { HttpRouter, type HttpServerError, HttpServerRequest, HttpServerResponse } from "effect/http"
import { abandonable, awaitBriefly } from "../internal/abandon.ts"
import type { Interpreter } from "../interpreter/Interpreter.ts"
import { checkOrigin } from "./crossSite.ts"
import { badRequest, type Endpoint, makeEndpoint } from "./endpoint.ts"
import type { BodyFailure, HttpReply, HttpRequest } from "./http/exchange.ts"
import { handleHttp, refuse } from "./http/handler.ts"
import type { NodeServer, NodeSocket } from "./nodeObjects.ts"
import type { ServerOptions } from "./options.ts"
import { serveSocket } from "./webSocket.ts"

export type { Client, TransportLimits as Limits } from "./options.ts"

/** The settings of {@link layer}. */
export interface Options<Provided = never, R = never> extends ServerOptions<Provided, R> {
  /** The default is `/graphql`. */
  readonly path?: HttpRouter.PathInput | undefined
}

type Request = HttpServerRequest.HttpServerRequest
type Response = HttpServerResponse.HttpServerResponse

const bodyFailure = ({ reason }: HttpServerError.HttpServerError): BodyFailure =>
  reason._tag === "RequestParseError" && reason.reason === "BodyTooLarge" ? "TooLarge" : "Unreadable"

const toHttpRequest = (request: Request): HttpRequest => ({
  method: request.method,
  url: request.url,
  headers: request.headers,
  remoteAddress: () => Option.getOrUndefined(request.remoteAddress),
  text: (maxBytes) =>
    request.text.pipe(
      Effect.provideService(
        HttpServerRequest.MaxBodySize,
        Number.isFinite(maxBytes) ? ByteSize.bytes(maxBytes) : undefined
      ),
      Effect.mapError(bodyFailure)
    ),
  bytes: () => request.stream
})

const toResponse = ({ body, status, headers }: HttpReply): Response =>
  typeof body === "string"
    ? HttpServerResponse.text(body, { status, headers })
    : HttpServerResponse.stream(Stream.encodeText(body), { status, headers })

const connectionOf = (request: Request): NodeSocket | undefined => (request.source as { socket?: NodeSocket }).socket

const upgrade = (endpoint: Endpoint, request: Request): Effect.Effect<Response> => {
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

/** Effect's server does not stop before a route and its scope have ended; see Note [Work that will not end]. */
const detached = <A>(work: Effect.Effect<A, never, Scope.Scope>): Effect.Effect<A, never, Scope.Scope> => {
  const scope = Scope.makeUnsafe()
  const closeScope = Effect.addFinalizer((exit) =>
    Effect.flatMap(Effect.forkDetach(Scope.close(scope, exit), { startImmediately: true }), (closing) =>
      awaitBriefly([closing])
    )
  )
  return Effect.andThen(closeScope, abandonable(Scope.provide(work, scope)))
}

/**
 * Effect's Node server waits for open requests before it releases any layer, and tells no one that it is waiting. So
 * the only sign that streams should end is that it has stopped listening.
 */
const watchShutdown = Effect.fnUntraced(function* ({ closing }: Endpoint) {
  const servers = new Set<NodeServer>()
  let timer: ReturnType<typeof setInterval> | undefined
  const check = (): void => {
    for (const server of servers) {
      if (server.listening) continue
      closing.openUnsafe()
      server.closeIdleConnections?.()
    }
  }
  yield* Effect.addFinalizer(() =>
    Effect.andThen(
      Effect.sync(() => clearInterval(timer)),
      closing.open
    )
  )
  return (request: Request): void => {
    const server = connectionOf(request)?.server
    if (!server?.listening) return
    servers.add(server)
    timer ??= setInterval(check, 50)
  }
})

/**
 * Adds the routes of an interpreter, or of an Effect that builds one: HTTP, SSE and WebSocket on one path. As with any
 * route, services that `services` does not give come from middleware, or from a layer provided to `HttpRouter.serve`.
 *
 * ```ts
 * HttpRouter.serve(Server.layer(Api.interpreter(api))).pipe(Layer.provide([Db.layer, NodeServer]))
 * ```
 */
export const layer = <R, E = never, RBuild = never, Provided = never, RServices = never>(
  interpreter: Interpreter<R> | Effect.Effect<Interpreter<R>, E, RBuild>,
  options: Options<Provided, RServices> = {}
): Layer.Layer<
  never,
  E,
  | HttpRouter.HttpRouter
  | Exclude<RBuild, Scope.Scope>
  | HttpRouter.Request.From<"Requires", Exclude<Exclude<R, Provided> | RServices, HttpRouter.Provided>>
> =>
  HttpRouter.use(
    Effect.fnUntraced(function* (router) {
      const endpoint = yield* makeEndpoint(interpreter, options)
      const watch = yield* watchShutdown(endpoint)
      const route = (request: Request): Effect.Effect<Response, never, Scope.Scope> => {
        watch(request)
        return detached(
          request.method === "GET" && request.headers.upgrade?.toLowerCase() === "websocket"
            ? upgrade(endpoint, request)
            : Effect.map(handleHttp(endpoint, toHttpRequest(request)), toResponse)
        )
      }
      yield* router.add("*", options.path ?? "/graphql", route)
    })
  )
