/**
 * Calls the endpoints of an `HttpApi` through their own middleware and handlers, and through neither a router nor a URL.
 * A URL cannot say everything: an empty segment or a dot leads elsewhere, an empty list vanishes, and "null" is null.
 */
import { Context, Effect, Schema } from "effect"
import {
  Headers,
  HttpClient,
  HttpClientRequest,
  HttpEffect,
  HttpRouter,
  HttpServerRequest,
  HttpServerResponse
} from "effect/http"
import { type HttpApi, HttpApiBuilder, HttpApiClient, type HttpApiEndpoint, type HttpApiGroup } from "effect/http-api"
import { type Handler, handlersOf } from "./handlers.ts"

type Request = Readonly<Record<string, unknown>>
type Text = Record<string, string | Array<string>>

/** An endpoint as its client calls it. */
export type Call = (request: Request) => Effect.Effect<unknown, unknown>

/** An endpoint keeps its Schemas inside the codecs of their transport. */
export const unwrapped = (codec: Schema.Constraint): Schema.Constraint =>
  "schema" in codec && Schema.isSchema(codec.schema) ? codec.schema : codec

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

/** The Schemas of what a URL and headers would carry, by their keys in a request. */
const slotsOf = ({
  params,
  query,
  headers,
  payload,
  method
}: HttpApiEndpoint.Top): ReadonlyArray<readonly [string, Schema.Codec<unknown, Text>]> =>
  Object.entries({
    params,
    query,
    headers,
    payload: method === "GET" ? [...payload.values()][0]?.schemas[0] : undefined
  }).flatMap(([slot, codec]) => (codec === undefined ? [] : [[slot, codec as Schema.Codec<unknown, Text>] as const]))

/** One call. Middleware reads `text`, as it would of a real request, and the handler gets `exact`. */
interface Arguments {
  readonly text: Readonly<Record<string, Text | undefined>>
  readonly exact: Request
}

class Current extends Context.Service<Current, Arguments>()("@sycorax/graphql-server/EndpointArguments") {}

const argumentsOf = Effect.fnUntraced(function* (endpoint: HttpApiEndpoint.Top, request: Request) {
  const text: Record<string, Text> = {}
  const exact: Record<string, unknown> = {}
  for (const [slot, codec] of slotsOf(endpoint)) {
    const own = unwrapped(codec) as Schema.Codec<unknown, unknown>
    text[slot] = yield* Schema.encodeUnknownEffect(codec)(request[slot] ?? {})
    // Through the author's Schema, which may trim or change the case, but not through the text.
    exact[slot] = yield* Effect.flatMap(
      Schema.encodeUnknownEffect(own)(request[slot] ?? {}),
      Schema.decodeUnknownEffect(own)
    )
  }
  return { text, exact }
})

/** For middleware that logs or reads it. Dots are escaped, so that nothing takes them for a way up. */
const urlOf = (path: string, { params = {}, query, payload }: Arguments["text"]): string => {
  const escape = (value: unknown): string =>
    String(new URLSearchParams({ v: String(value) }))
      .slice(2)
      .replaceAll("+", "%20")
      .replace(/^\.\.?$/, (dots) => "%2E".repeat(dots.length))
  const filled = path.replaceAll(/\/:(\w+)\??/g, (_, name: string) =>
    params[name] === undefined ? "" : `/${escape(params[name])}`
  )
  const pairs = Object.entries({ ...query, ...payload }).flatMap(([name, values]) =>
    [values].flat().map((value): [string, string] => [name, value])
  )
  return pairs.length === 0 ? filled : `${filled}?${new URLSearchParams(pairs)}`
}

const copyWith = <A extends object>(original: A, changes: object): A => Object.assign(Object.create(original), changes)

const callOf = Effect.fnUntraced(function* (
  api: HttpApi.Top,
  group: HttpApiGroup.Top,
  endpoint: HttpApiEndpoint.Top,
  { route, handle, isRaw, uninterruptible, services }: Handler
): Effect.fn.Return<Call> {
  const only = (changed: object): HttpApi.Top =>
    copyWith(api, {
      groups: {
        [group.identifier]: copyWith(group, {
          topLevel: true,
          endpoints: { [endpoint.identifier]: copyWith(endpoint, changed) }
        })
      }
    })
  const handler = (request: object): Effect.Effect<unknown, unknown, Current> =>
    Current.use(({ exact }) => handle({ ...request, ...exact }))
  const build = HttpApiBuilder.endpoint as (
    ...args: ReadonlyArray<unknown>
  ) => Effect.Effect<Effect.Effect<HttpServerResponse.HttpServerResponse>>
  const served = yield* Effect.setContext(
    build(only(isRaw ? { payload: new Map() } : {}), group.identifier, endpoint.identifier, handler),
    services
  )

  const httpClient = HttpClient.make((request, _url, _signal, fiber) => {
    const { text } = Context.getUnsafe(fiber.context, Current)
    const incoming = HttpServerRequest.fromClientRequest(withCallersHeaders(request, fiber.context))
    let answer: HttpServerResponse.HttpServerResponse | undefined
    return HttpEffect.toHandled(uninterruptible ? served : Effect.interruptible(served), (_, response) =>
      Effect.sync(() => (answer = response))
    ).pipe(
      Effect.provideService(HttpServerRequest.HttpServerRequest, incoming.modify({ url: urlOf(endpoint.path, text) })),
      Effect.provideService(HttpServerRequest.ParsedSearchParams, { ...text.query, ...text.payload }),
      Effect.provideService(HttpRouter.RouteContext, { route, params: { ...text.params } as Record<string, string> }),
      Effect.map(() => HttpServerResponse.toClientResponse(answer!, { request }))
    )
  })
  // The client writes the body and the headers, and reads the response.
  const client = yield* HttpApiClient.makeWith(only({ params: undefined, query: undefined }), {
    httpClient,
    baseUrl: "http://in-process.invalid"
  }) as Effect.Effect<unknown>
  const send = (client as Record<string, Call>)[endpoint.identifier]
  return (request) =>
    Effect.flatMap(argumentsOf(endpoint, request), (found) => Effect.provideService(send(request), Current, found))
})

/** The call of each endpoint, by "<group>.<endpoint>". */
export const inProcessCalls = Effect.fnUntraced(function* (
  api: HttpApi.Top
): Effect.fn.Return<ReadonlyMap<string, Call>> {
  const context = yield* Effect.context<never>()
  const calls = new Map<string, Call>()
  for (const group of Object.values(api.groups)) {
    for (const [identifier, handler] of handlersOf(context, group)) {
      calls.set(`${group.identifier}.${identifier}`, yield* callOf(api, group, group.endpoints[identifier], handler))
    }
  }
  return calls
})
