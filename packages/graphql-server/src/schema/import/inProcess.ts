import { type Context, Effect, Layer, type Scope } from "effect"
import {
  Headers,
  HttpClient,
  HttpClientRequest,
  HttpEffect,
  HttpRouter,
  HttpServer,
  HttpServerRequest,
  HttpServerResponse
} from "effect/http"
import { type HttpApi, HttpApiBuilder, HttpApiClient } from "effect/http-api"

/** An endpoint as its client calls it. */
export type Call = (request: Readonly<Record<string, unknown>>) => Effect.Effect<unknown, unknown>

/** Headers that describe the GraphQL request as a message, and so say nothing about the call to an endpoint. */
const ofTheMessage =
  /^(?:content-|accept$|accept-encoding$|transfer-encoding$|connection$|upgrade$|range$|if-|sec-websocket-)/

/** The caller's credentials go with each call, where the endpoint's middleware expects them. */
const withCallersHeaders = (
  request: HttpClientRequest.HttpClientRequest,
  context: Context.Context<never>
): HttpClientRequest.HttpClientRequest => {
  const caller = context.mapUnsafe.get(HttpServerRequest.HttpServerRequest.key) as
    | HttpServerRequest.HttpServerRequest
    | undefined
  const inherited = Object.entries(caller?.headers ?? {}).filter(
    ([name]) => !ofTheMessage.test(name) && !Headers.has(request.headers, name)
  )
  return HttpClientRequest.setHeaders(request, Object.fromEntries(inherited))
}

/** A client whose requests go through the API's own routes, middleware and handlers, and through no socket. */
export const inProcessClient = Effect.fnUntraced(function* (
  api: HttpApi.Top
): Effect.fn.Return<Record<string, Record<string, Call>>, never, Scope.Scope> {
  const routes = Layer.provide(HttpApiBuilder.layer(api), HttpServer.layerServices) as Layer.Layer<
    never,
    never,
    HttpRouter.HttpRouter
  >
  const handler = yield* HttpRouter.toHttpEffect(routes)
  const httpClient = HttpClient.make((request, _url, _signal, fiber) =>
    Effect.suspend(() => {
      let answer: HttpServerResponse.HttpServerResponse | undefined
      const served = HttpEffect.toHandled(handler, (_, response) => Effect.sync(() => (answer = response)))
      return Effect.map(
        Effect.provideService(
          served,
          HttpServerRequest.HttpServerRequest,
          HttpServerRequest.fromClientRequest(withCallersHeaders(request, fiber.context))
        ),
        () => HttpServerResponse.toClientResponse(answer!, { request })
      )
    })
  )
  return (yield* HttpApiClient.makeWith(api, {
    httpClient,
    baseUrl: "http://in-process.invalid"
  }) as Effect.Effect<unknown>) as Record<string, Record<string, Call>>
})
