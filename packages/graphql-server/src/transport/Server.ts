/** Serves an interpreter through Effect's `HttpRouter`. */
import { ByteSize, Effect, type Layer, type Scope } from "effect"
import { HttpRouter, type HttpServerError, HttpServerRequest, HttpServerResponse } from "effect/http"
import type { Interpreter } from "../interpreter/Interpreter.ts"
import { type BodyFailure, type HttpOptions, type HttpRequest, makeHttpHandler } from "./httpHandler.ts"

/** The settings of {@link layer}. */
export interface Options extends HttpOptions {
  /** The default is `/graphql`. */
  readonly path?: HttpRouter.PathInput | undefined
}

const bodyFailure = ({ reason }: HttpServerError.HttpServerError): BodyFailure =>
  reason._tag === "RequestParseError" && reason.reason === "BodyTooLarge" ? "TooLarge" : "Unreadable"

const toHttpRequest = (request: HttpServerRequest.HttpServerRequest): HttpRequest => ({
  // The router sends HEAD to the GET route.
  method: request.method === "POST" ? "POST" : "GET",
  url: request.url,
  headers: request.headers,
  readBody: (maxBytes) =>
    request.text.pipe(
      Effect.provideService(HttpServerRequest.MaxBodySize, ByteSize.bytes(maxBytes)),
      Effect.mapError(bodyFailure)
    )
})

/**
 * Adds GET and POST routes for an interpreter, or for an Effect that builds one. As with any route, the resolvers'
 * services come from middleware, from `HttpRouter.provideRequest`, or from a layer provided to `HttpRouter.serve`.
 *
 * ```ts
 * HttpRouter.serve(Server.layer(Api.interpreter(api))).pipe(Layer.provide([Db.layer, NodeServer]))
 * ```
 */
export const layer = <R, E = never, RBuild = never>(
  interpreter: Interpreter<R> | Effect.Effect<Interpreter<R>, E, RBuild>,
  options: Options = {}
): Layer.Layer<
  never,
  E,
  | HttpRouter.HttpRouter
  | Exclude<RBuild, Scope.Scope>
  | HttpRouter.Request.From<"Requires", Exclude<R, HttpRouter.Provided>>
> =>
  HttpRouter.use(
    Effect.fnUntraced(function* (router) {
      const handle = makeHttpHandler(Effect.isEffect(interpreter) ? yield* interpreter : interpreter, options)
      const route = (request: HttpServerRequest.HttpServerRequest) =>
        Effect.map(handle(toHttpRequest(request)), (reply) => HttpServerResponse.text(reply.body, reply))
      const path = options.path ?? "/graphql"
      yield* router.add("GET", path, route)
      yield* router.add("POST", path, route)
    })
  )
