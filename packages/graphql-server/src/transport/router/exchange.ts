/** The request and response of Effect's router, as the HTTP core sees them. */
import { ByteSize, Effect, Option, Stream } from "effect"
import { Cookies, type HttpServerError, HttpServerRequest, HttpServerResponse } from "effect/http"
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

export const toResponse = ({ body, status, headers, cookies }: HttpReply): Response => {
  // Effect writes several cookies only from its own model of them. One alone can stay as it was written.
  const options =
    cookies?.length === 1
      ? { status, headers: { ...headers, "set-cookie": cookies[0] } }
      : { status, headers, cookies: cookies && Cookies.fromSetCookie(cookies) }
  return typeof body === "string"
    ? HttpServerResponse.text(body, options)
    : HttpServerResponse.stream(Stream.encodeText(body), options)
}

export const connectionOf = (request: Request): NodeSocket | undefined =>
  (request.source as { socket?: NodeSocket }).socket
