/** A `GraphQLProtocol` that does more than Effect's own: persisted queries, uploads, and `@defer` as `multipart/mixed`. */
import * as Effect from "effect/Effect"
import { TransportError } from "effect/graphql/GraphQLClientError"
import { GraphQLProtocol, type Url } from "effect/graphql/GraphQLProtocol"
import type { HttpClient } from "effect/http/HttpClient"
import * as Layer from "effect/Layer"
import type { Scope } from "effect/Scope"
import * as Stream from "effect/Stream"
import { hasFiles, SendsFiles } from "./internal/files.ts"
import { makeHttp } from "./internal/http.ts"
import { automatic, trusted } from "./internal/persisted.ts"

/** Options of `layerHttp`. */
export interface HttpOptions<R = never> {
  readonly url: Url
  /**
   * Sends the SHA-256 of an operation in place of its text. With `automatic` the text follows if the server does not
   * know the hash; with `trusted` it is never sent.
   */
  readonly persistedQueries?: "automatic" | "trusted" | undefined
  /** Sends a query's hash by GET, so that a CDN can cache the answer. */
  readonly hashesByGet?: boolean | undefined
  /** Carries subscriptions in place of SSE, such as `GraphQLProtocol.makeWebSocket({ url })`. */
  readonly subscriptions?: Effect.Effect<GraphQLProtocol["Service"], never, R> | undefined
}

/** Takes the place of `GraphQLProtocol.layerHttp`. */
export const layerHttp = <R = never>(
  options: HttpOptions<R>
): Layer.Layer<GraphQLProtocol, never, HttpClient | Exclude<R, Scope>> =>
  Layer.effect(
    GraphQLProtocol,
    Effect.gen(function* () {
      const { persistedQueries: mode } = options
      if (mode !== undefined && mode !== "automatic" && mode !== "trusted")
        throw new TypeError(`"persistedQueries" must be "automatic" or "trusted", but it is ${JSON.stringify(mode)}.`)
      const http = yield* makeHttp(options.url, options.hashesByGet ?? false)
      const events = options.subscriptions && (yield* options.subscriptions)
      const plain: GraphQLProtocol["Service"] = {
        execute: http.execute,
        subscribe: (request) => {
          if (events === undefined || request.kind !== "subscription") return http.subscribe(request)
          if (!hasFiles(request.variables)) return events.subscribe(request)
          return Stream.fail(new TransportError({ description: "Files can be sent only over HTTP.", fatal: true }))
        }
      }
      const protocol = mode === undefined ? plain : { automatic, trusted }[mode](plain)
      return { ...protocol, url: http.url, [SendsFiles]: true }
    })
  )
