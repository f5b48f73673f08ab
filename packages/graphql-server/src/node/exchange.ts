/** Node's request and response, as the HTTP core sees them. */
import { Effect, Exit, Stream } from "effect"
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http"
import { combine } from "../internal/headers.ts"
import type { BodyFailure, HttpReply, HttpRequest } from "../transport/http/exchange.ts"
import { drained } from "../transport/nodeObjects.ts"
import type { Headers } from "../transport/client.ts"

/** Body parsers leave their result on the request: JSON's value, text, or bytes. */
const bodyLeftOn = ({ body }: IncomingMessage & { readonly body?: unknown }): unknown =>
  body instanceof Uint8Array ? new TextDecoder().decode(body) : body

export class NodeRequest implements HttpRequest {
  readonly method: string
  readonly url: string
  readonly headers: Headers
  readonly body: unknown
  private readonly message: IncomingMessage

  constructor(message: IncomingMessage) {
    this.method = message.method!
    this.url = message.url!
    // Only Set-Cookie is ever an array, and requests have none.
    this.headers = message.headers as Headers
    this.body = message.readableEnded ? bodyLeftOn(message) : undefined
    this.message = message
  }

  remoteAddress(): string | undefined {
    return this.message.socket.remoteAddress
  }

  /** It needs no case for a broken connection, which interrupts the request. */
  text(maxBytes: number): Effect.Effect<string, BodyFailure> {
    const { message } = this
    if (message.readableEnded) return Exit.fail("Taken")
    const buffered = message.readableLength
    if (buffered > 0 && buffered === Number(this.headers["content-length"])) {
      const whole = (message.read() as Buffer).toString()
      message.resume()
      return Exit.succeed(whole)
    }
    return Effect.callback((resume) => {
      const chunks: Array<Buffer> = []
      let size = 0
      message.on("data", (chunk: Buffer) => {
        if ((size += chunk.length) <= maxBytes) chunks.push(chunk)
        else resume(Exit.fail("TooLarge"))
      })
      message.on("end", () =>
        resume(Exit.succeed((chunks.length === 1 ? chunks[0] : Buffer.concat(chunks)).toString()))
      )
      if (message.isPaused()) message.resume()
    })
  }

  bytes(): Stream.Stream<Uint8Array, unknown> {
    const chunks = this.message.iterator({ destroyOnReturn: false })
    return Stream.fromAsyncIterable<Uint8Array, unknown>(chunks, (error) => error).pipe(
      // What is left is thrown away as it comes, since a client may not read the reply until it has sent all.
      Stream.ensuring(Effect.sync(() => this.message.resume()))
    )
  }
}

/** Sets a header, and keeps what earlier middleware has put in it if it is a list. */
export const addHeader = (response: ServerResponse, name: string, value: string): void =>
  void response.setHeader(name, combine(name, response.getHeader(name)?.toString(), value))

const writeHead = (response: ServerResponse, { status, headers, cookies }: HttpReply, length?: number): void => {
  const fields: OutgoingHttpHeaders = length === undefined ? {} : { "content-length": length }
  if (cookies === undefined && response.getHeaderNames().length === 0) {
    return void response.writeHead(status, Object.assign(fields, headers))
  }
  for (const name in headers) addHeader(response, name, headers[name])
  if (cookies !== undefined) response.appendHeader("set-cookie", cookies)
  response.writeHead(status, fields)
}

export const write = (response: ServerResponse, reply: HttpReply): Effect.Effect<void> => {
  const { body } = reply
  // Middleware such as a timeout may have answered meanwhile.
  if (response.headersSent) return Exit.void
  if (typeof body === "string") {
    // A short string goes out in one write with the headers. A long one is better encoded once than measured first.
    const content = body.length < 16_384 ? body : Buffer.from(body)
    writeHead(response, reply, Buffer.byteLength(content))
    response.end(content)
    return Exit.void
  }
  writeHead(response, reply)
  return Effect.andThen(
    Stream.runForEach(body, (text) => (response.write(text) ? Exit.void : drained(response))),
    Effect.sync(() => void response.end())
  )
}
