/** Effect's HTTP protocol, with the requests that it cannot make: those with files, and those answered in parts. */
import * as Effect from "effect/Effect"
import { TransportError } from "effect/graphql/GraphQLClientError"
import * as GraphQLProtocol from "effect/graphql/GraphQLProtocol"
import * as HttpClient from "effect/http/HttpClient"
import * as HttpClientRequest from "effect/http/HttpClientRequest"
import type { HttpClientResponse } from "effect/http/HttpClientResponse"
import * as Stream from "effect/Stream"
import { hasFiles } from "./files.ts"
import { boundaryOf, partsOf, toForm } from "./multipart.ts"

type Service = GraphQLProtocol.GraphQLProtocol["Service"]
type Request = GraphQLProtocol.GraphQLRequest

const whole = "application/graphql-response+json, application/json"
const inParts = `multipart/mixed;incrementalSpec=v0.2, multipart/mixed;deferSpec=20220824, ${whole}`

/** A form can be posted from any site, so servers ask for a header that no form can send. They differ on its name. */
const preflight = { "graphql-require-preflight": "true", "apollo-require-preflight": "true" }

/** Leaves room for the rest of the URL within the 8 kB that servers and proxies commonly allow. */
const fitsInUrl = ({ variables }: Request): boolean => encodeURIComponent(JSON.stringify(variables ?? {})).length < 4000

export const makeHttp = Effect.fnUntraced(function* (
  url: GraphQLProtocol.Url,
  hashesByGet: boolean
): Effect.fn.Return<Service, never, HttpClient.HttpClient> {
  const client = yield* HttpClient.HttpClient
  const byPost = yield* GraphQLProtocol.makeHttp({ url })
  const byGet = yield* GraphQLProtocol.makeHttp({ url, queryMethod: "GET" })

  const post = (request: Request, accept: string): Effect.Effect<HttpClientResponse, TransportError> => {
    const { query, operationName, variables, extensions } = request
    const parameters = { query, operationName, variables, extensions }
    const isForm = hasFiles(variables)
    return Effect.flatMap(byPost.url!(request), (resolved) =>
      HttpClientRequest.post(resolved).pipe(
        HttpClientRequest.setHeaders({ ...(isForm && preflight), ...request.headers, accept }),
        HttpClientRequest.appendUrlParams(request.urlParams),
        isForm ? HttpClientRequest.bodyFormData(toForm(parameters)) : HttpClientRequest.bodyJsonUnsafe(parameters),
        client.execute,
        Effect.mapError((error) => TransportError.fromHttpClientError(error))
      )
    )
  }

  /** A protocol that sends nothing and reads this response, so that statuses and media types mean what they always do. */
  const readerOf = (response: HttpClientResponse): Effect.Effect<Service> =>
    Effect.provideService(
      GraphQLProtocol.makeHttp({ url }),
      HttpClient.HttpClient,
      HttpClient.transformResponse(client, (): ReturnType<typeof client.execute> => Effect.succeed(response))
    )

  const answersIn = (response: HttpClientResponse, request: Request): ReturnType<Service["subscribe"]> => {
    const { status, headers } = response
    const boundary = boundaryOf(headers["content-type"])
    if (boundary === undefined) return Stream.unwrap(Effect.map(readerOf(response), (it) => it.subscribe(request)))
    const bytes = Stream.mapError(response.stream, (error) => TransportError.fromHttpClientError(error))
    return Stream.map(partsOf(bytes, boundary), (body) => ({ body, status, headers }))
  }

  return {
    url: byPost.url,
    execute: (request) => {
      if (hasFiles(request.variables))
        return Effect.flatMap(Effect.flatMap(post(request, whole), readerOf), (it) => it.execute(request))
      return (hashesByGet && request.query === undefined && fitsInUrl(request) ? byGet : byPost).execute(request)
    },
    subscribe: (request) => {
      const accept = request.kind === "subscription" ? "text/event-stream" : inParts
      return Stream.unwrap(Effect.map(post(request, accept), (response) => answersIn(response, request)))
    }
  }
})
