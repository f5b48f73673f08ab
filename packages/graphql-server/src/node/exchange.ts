/** Node's request and response, as the HTTP core sees them. */
import { Effect, Exit, Stream } from "effect"
import type { IncomingMessage, ServerResponse } from "node:http"
import type { BodyFailure, HttpReply, HttpRequest } from "../transport/http/exchange.ts"
import { drained } from "../transport/nodeObjects.ts"
import type { Headers } from "../transport/client.ts"

export class NodeRequest implements HttpRequest {
  readonly method: string
  readonly url: string
  readonly headers: Headers
  private readonly message: IncomingMessage

  constructor(message: IncomingMessage) {
    this.method = message.method!
    this.url = message.url!
    // Only Set-Cookie is ever an array, and requests have none.
    this.headers = message.headers as Headers
    this.message = message
  }

  remoteAddress(): string | undefined {
    return this.message.socket.remoteAddress
  }

  /** It needs no case for a broken connection, which interrupts the request. */
  text(maxBytes: number): Effect.Effect<string, BodyFailure> {
    const { message } = this
    if (message.readableEnded) return Exit.fail("Unreadable")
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

export const write = (response: ServerResponse, { status, headers, body }: HttpReply): Effect.Effect<void> => {
  if (typeof body === "string") {
    // A short string goes out in one write with the headers. A long one is better encoded once than measured first.
    const content = body.length < 16_384 ? body : Buffer.from(body)
    const fields = ["content-length", String(Buffer.byteLength(content))]
    for (const name in headers) fields.push(name, headers[name])
    response.writeHead(status, fields).end(content)
    return Exit.void
  }
  response.writeHead(status, headers)
  return Effect.andThen(
    Stream.runForEach(body, (text) => (response.write(text) ? Exit.void : drained(response))),
    Effect.sync(() => void response.end())
  )
}
