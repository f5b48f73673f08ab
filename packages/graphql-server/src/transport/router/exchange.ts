/** The request and response of Effect's router, as the HTTP core sees them. */
import { ByteSize, Effect, Option, Stream } from "effect"
import { type HttpServerError, HttpServerRequest, HttpServerResponse } from "effect/http"
import type { BodyFailure, HttpReply, HttpRequest } from "../http/exchange.ts"
import type { NodeSocket } from "../nodeObjects.ts"

export type Request = HttpServerRequest.HttpServerRequest
export type Response = HttpServerResponse.HttpServerResponse

const bodyFailure = ({ reason }: HttpServerError.HttpServerError): BodyFailure =>
  reason._tag === "RequestParseError" && reason.reason === "BodyTooLarge" ? "TooLarge" : "Unreadable"

export const toHttpRequest = (request: Request): HttpRequest => ({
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

export const toResponse = ({ body, status, headers }: HttpReply): Response =>
  typeof body === "string"
    ? HttpServerResponse.text(body, { status, headers })
    : HttpServerResponse.stream(Stream.encodeText(body), { status, headers })

export const connectionOf = (request: Request): NodeSocket | undefined =>
  (request.source as { socket?: NodeSocket }).socket
