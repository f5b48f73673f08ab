/** GraphiQL, served from this package's own files. */
import type { RequestListener } from "node:http"
import { Effect, type Layer } from "effect"
import { HttpRouter, type HttpServerRequest, HttpServerResponse } from "effect/http"
import * as Bundle from "./internal/bundle.ts"
import * as Site from "./internal/site.ts"

/** Where GraphiQL is served, and what it talks to. */
export interface Options {
  /** Where the page is served; its files are under `<path>/assets/`. Default: `/graphiql`. */
  readonly path?: `/${string}` | undefined
  /** The GraphQL endpoint as the browser sees it, for HTTP and WebSocket alike. Default: `/graphql`. */
  readonly endpoint?: string | undefined
  /** What the editor holds on a first visit. */
  readonly defaultQuery?: string | undefined
}

/** Adds the page and its files to the router. */
export const layer = (options: Options = {}): Layer.Layer<never, never, HttpRouter.HttpRouter> => {
  const site = Site.make(options, Bundle.built)
  const respond = (reply: () => Promise<Site.Reply>): Effect.Effect<HttpServerResponse.HttpServerResponse> =>
    Effect.map(Effect.promise(reply), ({ status, headers, body }) =>
      HttpServerResponse.uint8Array(body, { status, headers, contentType: headers["content-type"] })
    )
  const page = (request: HttpServerRequest.HttpServerRequest) => respond(() => site.page(request.originalUrl))
  const asset = (request: HttpServerRequest.HttpServerRequest) =>
    Effect.flatMap(HttpRouter.params, ({ name = "" }) =>
      respond(() => site.asset(name, request.headers["accept-encoding"]))
    )
  return HttpRouter.addAll([
    HttpRouter.route("GET", site.path, page),
    HttpRouter.route("GET", `${site.assetsPath}:name`, asset)
  ])
}

/** A `node:http` listener for the page and its files. It answers 404 for every other path. */
export const listener = (options: Options = {}): RequestListener => {
  const site = Site.make(options, Bundle.built)
  return (request, response) => {
    site.route(request.method ?? "GET", request.url ?? "/", request.headers["accept-encoding"]).then(
      ({ status, headers, body }) =>
        response.writeHead(status, { ...headers, "content-length": body.length }).end(body),
      () => response.writeHead(500).end("GraphiQL could not read its files.")
    )
  }
}
