/** GraphQL over HTTP, apart from any server. An adapter supplies an `HttpRequest` and writes the `HttpReply`. */
import { type Cause, Effect, type Scope } from "effect"
import { type Fields, mergeFields } from "../../internal/headers.ts"
import type { Delivery, GraphQLRequest, GraphQLResponse, Reply } from "../../interpreter/messages.ts"
import { type Refusal, refusedResponse, responseTo } from "../../interpreter/refusal.ts"
import { toReply } from "../../interpreter/response.ts"
import { badRequest, type Endpoint } from "../endpoint.ts"
import type { HttpReply, HttpRequest } from "./exchange.ts"
import { withFields } from "./head.ts"
import { type Accepted, graphqlResponseJson, json, negotiate, type ResponseType } from "./mediaTypes.ts"
import type { Outgoing } from "./outgoing.ts"
import { readOperations } from "./read.ts"
import { eventStream, multipartEvents, multipartMixed } from "./streams.ts"

const headersOf = (type: ResponseType): HttpReply["headers"] => ({
  "content-type": `${type}; charset=utf-8`,
  vary: "Accept"
})

const usualHeaders = { [json]: headersOf(json), [graphqlResponseJson]: headersOf(graphqlResponseJson) }

const single = (type: ResponseType, { response, status, headers, cookies }: Reply): HttpReply => ({
  status: status ?? (response.data === undefined && type === graphqlResponseJson ? 400 : 200),
  headers: headers ? mergeFields({ headers: usualHeaders[type] }, { headers }).headers! : usualHeaders[type],
  cookies,
  body: JSON.stringify(response)
})

/** The reply to a request that gets no further. */
export const refuse = (refusal: Refusal, type: ResponseType = json): HttpReply =>
  single(type, { status: 403, ...toReply(refusedResponse(refusal)) })

const toHttpReply = (endpoint: Endpoint, accepted: Accepted, reply: Reply): HttpReply => {
  if (reply.parts !== undefined && accepted.multipart !== undefined) return multipartMixed(reply, accepted.multipart)
  if (reply.events !== undefined && !accepted.eventStream) return multipartEvents(endpoint, reply)
  const mustStream = reply.parts !== undefined || reply.events !== undefined
  // SSE clients show what is wrong with a query only if it comes as an event.
  const prefersStream = accepted.single === undefined && accepted.eventStream && (reply.status ?? 200) === 200
  return mustStream || prefersStream ? eventStream(endpoint, reply) : single(accepted.single ?? json, reply)
}

const whole: Delivery = { parts: false, events: false }

const deliveryOf = (accepted: Accepted, { method }: HttpRequest): Delivery => {
  const parts = accepted.eventStream || accepted.multipart !== undefined
  const events = accepted.eventStream || accepted.multipartEvents
  if (parts || events) return method === "HEAD" ? whole : { parts, events }
  if (accepted.single !== undefined) return whole
  throw badRequest(`The request must accept ${graphqlResponseJson} or ${json}.`, 406)
}

/**
 * The operations of a batch run in turn, so each sees what a mutation before it did. No one of them speaks for the
 * response, so of all that their wrappers ask of HTTP, only the cookies count.
 */
const runBatch = (
  { interpreter }: Endpoint,
  requests: ReadonlyArray<GraphQLRequest>,
  outgoing: Outgoing
): Effect.Effect<Reply, never, Scope.Scope> => {
  const run = (request: GraphQLRequest): Effect.Effect<GraphQLResponse, never, Scope.Scope> =>
    Effect.map(interpreter.respond(request, whole), ({ response, cookies }) => {
      if (cookies !== undefined) outgoing.add({ cookies })
      return response
    })
  return Effect.map(Effect.forEach(requests, run), (all) => ({ response: all as GraphQLResponse, status: 200 }))
}

const answer = (
  endpoint: Endpoint,
  request: HttpRequest,
  accepted: Accepted,
  outgoing: Outgoing
): Effect.Effect<HttpReply, Refusal, Scope.Scope> => {
  const delivery = deliveryOf(accepted, request)
  const { services } = endpoint.options
  return Effect.flatMapEager(readOperations(endpoint, request), (operations) => {
    const run = (): Effect.Effect<HttpReply, never, Scope.Scope> =>
      Effect.map(
        Array.isArray(operations)
          ? runBatch(endpoint, operations, outgoing)
          : endpoint.interpreter.respond(operations, delivery),
        (reply) => toHttpReply(endpoint, accepted, withFields(reply, outgoing.take()))
      )
    if (services === undefined) return run()
    const { url, headers } = request
    const client = {
      transport: "http",
      url,
      headers,
      remoteAddress: request.remoteAddress(),
      connectionParams: {}
    } as const
    return Effect.flatMap(services(client), (context) => Effect.provideContext(run(), context))
  })
}

/** Only a refusal by `services` can be without a status. One whose hints are bad is itself a failure. */
const failed = (type: ResponseType, cause: Cause.Cause<unknown>, fields?: Fields): Effect.Effect<HttpReply> =>
  Effect.catchCause(
    Effect.map(responseTo(cause), (response) => {
      const reply = withFields(toReply(response), fields)
      return single(type, { ...reply, status: reply.status ?? 403 })
    }),
    (defect) => failed(type, defect)
  )

/**
 * Answers any request. The scope must last until the body of the reply has been sent. It runs in the
 * `requestContext` of `outgoing`.
 */
export const handleHttp = (
  endpoint: Endpoint,
  request: HttpRequest,
  outgoing: Outgoing
): Effect.Effect<HttpReply, never, Scope.Scope> => {
  const accepted = negotiate(request.headers.accept)
  return Effect.catchCause(
    Effect.suspend(() => answer(endpoint, request, accepted, outgoing)),
    (cause) => failed(accepted.single ?? json, cause, outgoing.take())
  )
}
