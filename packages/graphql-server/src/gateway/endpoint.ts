/** One GraphQL server, reached through Effect's `HttpClient`. */
import { Cause, Effect, Predicate, Stream } from "effect"
import { Sse } from "effect/encoding"
import { GraphQLProtocol } from "effect/graphql"
import { Headers, HttpBody, HttpClient, HttpClientRequest, type HttpClientResponse, UrlParams } from "effect/http"
import { Socket } from "effect/socket"
import type { GraphQLFormattedError } from "graphql"
import { Incoming } from "../internal/incoming.ts"
import { isGraphQLError } from "../internal/otherCopies.ts"
import type { Answer, Backend, Events, Operation } from "./backend.ts"
import type { EndpointOptions } from "./options.ts"

type Client = {
  readonly execute: (request: HttpClientRequest.HttpClientRequest) => Effect.Effect<Response, unknown, unknown>
}
type Response = HttpClientResponse.HttpClientResponse

/** Extensions that tell of a server's insides, or that would set the status and headers of our response. */
const unsafeExtensions = new Set(["exception", "http", "stacktrace"])

const isPath = (path: unknown): path is Array<string | number> =>
  Array.isArray(path) && path.every((key) => typeof key === "string" || Number.isInteger(key))

const errorOf = (error: unknown): GraphQLFormattedError => {
  if (!Predicate.isObject(error) || typeof error.message !== "string") throw new Error("An error has no message.")
  const given = Predicate.isObject(error.extensions) ? Object.entries(error.extensions) : []
  const extensions = Object.fromEntries(given.filter(([key]) => !unsafeExtensions.has(key)))
  return { message: error.message, ...(isPath(error.path) && { path: error.path }), extensions }
}

/** Throws unless the body is a GraphQL response. */
const answerOf = (body: unknown, status = 200): Answer => {
  const { data, errors } = Predicate.isObject(body) ? body : ({} as Record<string, unknown>)
  if (Array.isArray(errors) && errors.length > 0 && (Predicate.isNullish(data) || Predicate.isObject(data)))
    return { data, errors: errors.map(errorOf) }
  if (Predicate.isObject(data) && status < 300) return { data }
  throw new Error("It has neither errors, nor data with a status of success.")
}

const read = (response: Response): Effect.Effect<Answer, unknown> =>
  Effect.flatMap(response.text, (text) =>
    Effect.try({
      try: () => answerOf(JSON.parse(text), response.status),
      catch: (cause) => new Error(`The answer, with status ${response.status}, is not GraphQL.`, { cause })
    })
  )

/** The events of graphql-sse's distinct mode. Without its closing event, the connection has broken off. */
const eventsOf = (response: Response): Stream.Stream<Answer, unknown> =>
  Stream.suspend(() => {
    const events: Array<Sse.AnyEvent> = []
    const parser = Sse.makeParser((event) => void events.push(event), { dispatchEmptyNamedEvents: true })
    return Stream.decodeText(response.stream).pipe(
      Stream.mapEffect((text) => {
        const error = parser.feed(text)
        return error ? Effect.fail(error) : Effect.succeed(events.splice(0))
      }),
      Stream.flattenIterable,
      Stream.concat(Stream.fail(new Error("The events broke off."))),
      Stream.filter((event) => event._tag === "Event"),
      Stream.takeWhile(({ event }) => event !== "complete"),
      Stream.filter(({ event }) => event === "next" || event === "message"),
      Stream.map(({ data }) => answerOf(JSON.parse(data)))
    )
  })

const unavailable: GraphQLFormattedError = {
  message: "The service behind this field is unavailable.",
  extensions: { code: "SERVICE_UNAVAILABLE" }
}

const tooSlow: GraphQLFormattedError = {
  message: "The service behind this field took too long.",
  extensions: { code: "TIMEOUT" }
}

const jsonTypes = "application/graphql-response+json, application/json"

/** The requests to one server, which fail with the cause. */
export const requestsTo = (
  url: string,
  { forwardHeaders = [], headers: own, timeout = "30 seconds", webSocket }: EndpointOptions<unknown>
): {
  readonly execute: (operation: Operation) => Effect.Effect<Answer, unknown, unknown>
  readonly subscribe: (operation: Operation) => Effect.Effect<Stream.Stream<Answer, unknown> | Answer, unknown, unknown>
} => {
  const forwarded = forwardHeaders.map((name) => name.toLowerCase())
  const headers = Effect.flatMap(Incoming, (incoming) =>
    Effect.mapEager(Effect.isEffect(own) ? own : Effect.succeed(own), (added) => {
      const all: Record<string, string> = {}
      for (const [name, value] of [
        ...forwarded.map((name) => [name, incoming.headers?.[name]] as const),
        ...Object.entries(added ?? {})
      ]) {
        if (typeof value === "string") all[name.toLowerCase()] = value
      }
      return all
    })
  )
  const post = (client: Client, operation: Operation, accept: string): Effect.Effect<Response, unknown, unknown> =>
    Effect.flatMap(headers, (given) =>
      client.execute(
        HttpClientRequest.post(url, { headers: { ...given, accept }, body: HttpBody.jsonUnsafe(operation) })
      )
    )

  const overSse = Effect.fnUntraced(function* (operation: Operation) {
    const client = HttpClient.withScope(yield* HttpClient.HttpClient)
    const response = yield* post(client, operation, `text/event-stream, ${jsonTypes}`)
    return response.headers["content-type"]?.startsWith("text/event-stream")
      ? eventsOf(response)
      : yield* read(response)
  })

  /** A socket for each subscription, since it is the socket that carries a user's headers. */
  const overSocket = Effect.fnUntraced(function* (address: string, { query, variables, operationName }: Operation) {
    const protocol = yield* Effect.provide(
      GraphQLProtocol.makeWebSocket({
        url: address,
        connectionParams: Effect.succeed(yield* headers),
        connectionAckTimeout: timeout
      }),
      Socket.layerWebSocketConstructorGlobal
    )
    const request = {
      kind: "subscription",
      query,
      variables,
      operationName: operationName!,
      headers: Headers.empty,
      urlParams: UrlParams.empty
    } as const
    return Stream.map(protocol.subscribe(request), ({ body }) => answerOf(body))
  })

  return {
    execute: (operation) =>
      HttpClient.HttpClient.pipe(
        Effect.flatMap((client) => post(client, operation, jsonTypes)),
        Effect.flatMap(read),
        Effect.timeout(timeout)
      ),
    subscribe: (operation) =>
      webSocket === undefined ? Effect.timeout(overSse(operation), timeout) : overSocket(webSocket, operation)
  }
}

/** The server as a backend. The log is told the cause of a failure, with the name; a client is told neither. */
export const endpoint = (name: string, url: string, connection: EndpointOptions<unknown>): Backend => {
  const { execute, subscribe } = requestsTo(url, connection)
  const failed = (cause: Cause.Cause<unknown>): Effect.Effect<Answer> => {
    const error = Cause.squash(cause)
    if (isGraphQLError(error))
      return Effect.succeed({ errors: [{ message: error.message, extensions: error.extensions }] })
    if (Cause.hasInterruptsOnly(cause)) return Effect.interrupt
    return Effect.as(Effect.logError(`A request to ${name} failed.`, cause), {
      errors: [Cause.isTimeoutError(error) ? tooSlow : unavailable]
    })
  }
  return {
    execute: (operation) => Effect.catchCause(execute(operation), failed),
    subscribe: (operation) =>
      Effect.matchCauseEffect(subscribe(operation), {
        onFailure: failed,
        onSuccess: (events): Effect.Effect<Events | Answer> =>
          Effect.succeed(
            Stream.isStream(events) ? Stream.catchCause(events, (cause) => Stream.fromEffect(failed(cause))) : events
          )
      })
  }
}
