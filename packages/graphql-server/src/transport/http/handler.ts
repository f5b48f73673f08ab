/** GraphQL over HTTP, apart from any server. An adapter supplies an `HttpRequest` and writes the `HttpReply`. */
import { type Cause, Effect, type Scope } from "effect"
import type { Delivery, GraphQLRequest, GraphQLResponse, HttpHints, Reply } from "../../interpreter/messages.ts"
import { type Refusal, refusedResponse, responseTo } from "../../interpreter/refusal.ts"
import { toReply } from "../../interpreter/response.ts"
import { badRequest, type Endpoint } from "../endpoint.ts"
import type { HttpReply, HttpRequest } from "./exchange.ts"
import { type Accepted, graphqlResponseJson, json, negotiate, type ResponseType } from "./mediaTypes.ts"
import { readOperations } from "./read.ts"
import { eventStream, multipartMixed } from "./streams.ts"

const headersOf = (type: ResponseType): HttpReply["headers"] => ({
  "content-type": `${type}; charset=utf-8`,
  vary: "Accept"
})

const usualHeaders = { [json]: headersOf(json), [graphqlResponseJson]: headersOf(graphqlResponseJson) }

const single = (type: ResponseType, { response, status, headers }: Reply): HttpReply => ({
  status: status ?? (response.data === undefined && type === graphqlResponseJson ? 400 : 200),
  headers:
    headers === undefined
      ? usualHeaders[type]
      : { ...usualHeaders[type], ...headers, vary: headers.vary ? `Accept, ${headers.vary}` : "Accept" },
  body: JSON.stringify(response)
})

/** The reply to a request that gets no further. */
export const refuse = (refusal: Refusal, type: ResponseType = json): HttpReply =>
  single(type, { status: 403, ...toReply(refusedResponse(refusal)) })

const headerName = /^[\w!#$%&'*+.^`|~-]+$/
const headerValue = /^[\t -~\x80-\xff]*$/

/** Hints may be made of a client's text. A server throws on a bad one when it is too late to answer. */
const checkHints = ({ status = 200, headers }: HttpHints): void => {
  if (!(status >= 200 && status < 600)) throw new RangeError(`A response cannot have the status ${status}.`)
  for (const name in headers) {
    if (headerName.test(name) && headerValue.test(headers[name])) continue
    throw new TypeError(`The header ${JSON.stringify(name)} has a character that HTTP cannot carry.`)
  }
}

const toHttpReply = (endpoint: Endpoint, accepted: Accepted, reply: Reply): HttpReply => {
  checkHints(reply)
  if (reply.parts !== undefined && accepted.multipart !== undefined) return multipartMixed(reply, accepted.multipart)
  const mustStream = reply.parts !== undefined || reply.events !== undefined
  // SSE clients show what is wrong with a query only if it comes as an event.
  const prefersStream = accepted.single === undefined && accepted.eventStream && (reply.status ?? 200) === 200
  return mustStream || prefersStream ? eventStream(endpoint, reply) : single(accepted.single ?? json, reply)
}

const whole: Delivery = { parts: false, events: false }

/** The operations of a batch run in turn, so each sees what a mutation before it did. */
const runBatch = ({ interpreter }: Endpoint, requests: ReadonlyArray<GraphQLRequest>): Effect.Effect<Reply> =>
  Effect.map(Effect.forEach(requests, interpreter.execute), (responses) => ({
    response: responses as GraphQLResponse,
    status: 200
  }))

const answer = (
  endpoint: Endpoint,
  request: HttpRequest,
  accepted: Accepted
): Effect.Effect<HttpReply, Refusal, Scope.Scope> => {
  const streams = accepted.eventStream || accepted.multipart !== undefined
  if (accepted.single === undefined && !streams) {
    throw badRequest(`The request must accept ${graphqlResponseJson} or ${json}.`, 406)
  }
  const delivery = streams && request.method !== "HEAD" ? { parts: true, events: accepted.eventStream } : whole
  const { services } = endpoint.options
  return Effect.flatMap(readOperations(endpoint, request), (operations) => {
    const replied = Effect.map(
      Array.isArray(operations) ? runBatch(endpoint, operations) : endpoint.interpreter.respond(operations, delivery),
      (reply) => toHttpReply(endpoint, accepted, reply)
    )
    if (services === undefined) return replied
    const { url, headers } = request
    const client = {
      transport: "http",
      url,
      headers,
      remoteAddress: request.remoteAddress(),
      connectionParams: {}
    } as const
    return Effect.flatMap(services(client), (context) => Effect.provideContext(replied, context))
  })
}

/** Only a refusal by `services` can be without a status. One whose hints are bad is itself a failure. */
const failed = (type: ResponseType, cause: Cause.Cause<unknown>): Effect.Effect<HttpReply> =>
  Effect.catchCause(
    Effect.map(responseTo(cause), (response) => {
      const reply = toReply(response)
      checkHints(reply)
      return single(type, { ...reply, status: reply.status ?? 403 })
    }),
    (defect) => failed(type, defect)
  )

/** Answers any request. The scope must last until the body of the reply has been sent. */
export const handleHttp = (endpoint: Endpoint, request: HttpRequest): Effect.Effect<HttpReply, never, Scope.Scope> => {
  const accepted = negotiate(request.headers.accept)
  return Effect.catchCause(
    Effect.suspend(() => answer(endpoint, request, accepted)),
    (cause) => failed(accepted.single ?? json, cause)
  )
}
