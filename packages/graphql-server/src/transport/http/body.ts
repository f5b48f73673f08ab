/** Reads a body as text, whatever its encoding and charset. */
import { Effect, Exit, Stream } from "effect"
import type { GraphQLError } from "graphql"
import { exceeded } from "../../interpreter/limits.ts"
import { badRequest } from "../endpoint.ts"
import type { BodyFailure, HttpRequest } from "./exchange.ts"

export const refuseBody = (failure: BodyFailure, maxBytes: number): GraphQLError =>
  failure === "TooLarge"
    ? exceeded("maxBodyBytes", `The body is larger than the limit of ${maxBytes} bytes`, 413)
    : failure === "Taken"
      ? badRequest("Earlier middleware has read the body, and has not left it in request.body.")
      : badRequest("The body could not be read.")

const collect = (bytes: Stream.Stream<Uint8Array, unknown>, maxBytes: number): Effect.Effect<Blob, BodyFailure> =>
  Effect.suspend(() => {
    let size = 0
    return bytes.pipe(
      Stream.mapError((): BodyFailure => "Unreadable"),
      Stream.tap((chunk) => ((size += chunk.length) > maxBytes ? Effect.fail<BodyFailure>("TooLarge") : Effect.void)),
      Stream.runCollect,
      Effect.map((chunks) => new Blob(chunks as Array<Uint8Array<ArrayBuffer>>))
    )
  })

const decompress = (compressed: Blob, format: "gzip" | "deflate"): Stream.Stream<Uint8Array, unknown> =>
  Stream.fromReadableStream({
    evaluate: () => compressed.stream().pipeThrough(new DecompressionStream(format)),
    onError: (error) => error
  })

const readEncoded = Effect.fnUntraced(function* (
  request: HttpRequest,
  encoding: string,
  charset: string,
  maxBytes: number
) {
  if (encoding !== "identity" && encoding !== "gzip" && encoding !== "deflate") {
    return yield* Effect.fail(badRequest("The Content-Encoding must be gzip or deflate, or absent.", 415))
  }
  const decoder = yield* Effect.try({
    try: () => new TextDecoder(charset),
    catch: () => badRequest("The charset is unknown. Use utf-8.", 415)
  })
  const sent = yield* collect(request.bytes(), maxBytes)
  const body = encoding === "identity" ? sent : yield* collect(decompress(sent, encoding), maxBytes)
  return decoder.decode(yield* Effect.promise(() => body.arrayBuffer()))
})

const byteOrderMark = 0xfeff

const withoutMark = (text: string): string => (text.charCodeAt(0) === byteOrderMark ? text.slice(1) : text)

/** The text of the body, or the value that the host has parsed from it. */
export const readBody = (
  request: HttpRequest,
  charset: string,
  maxBytes: number
): Effect.Effect<unknown, GraphQLError> => {
  const { headers, body } = request
  if (Number(headers["content-length"]) > maxBytes) return Exit.fail(refuseBody("TooLarge", maxBytes))
  if (body !== undefined) return Exit.succeed(typeof body === "string" ? withoutMark(body) : body)
  const encoding = headers["content-encoding"]?.trim().toLowerCase() || "identity"
  const text: Effect.Effect<string, BodyFailure | GraphQLError> =
    encoding === "identity" && charset === "utf-8"
      ? request.text(maxBytes)
      : readEncoded(request, encoding, charset, maxBytes)
  return Effect.mapBothEager(text, {
    onFailure: (failure) => (typeof failure === "string" ? refuseBody(failure, maxBytes) : failure),
    onSuccess: withoutMark
  })
}
