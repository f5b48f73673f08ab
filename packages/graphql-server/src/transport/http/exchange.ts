/** What an adapter gives the HTTP core, and what it gets back. */
import type { Effect, Stream } from "effect"
import type { Headers } from "../client.ts"

/** Why an adapter could not give the body. */
export type BodyFailure = "TooLarge" | "Unreadable" | "Taken"

export interface HttpRequest {
  readonly method: string
  readonly url: string
  readonly headers: Headers
  /** The body, if the host has read it already: as text, or as the value of its JSON. */
  readonly body?: unknown
  remoteAddress(): string | undefined
  /** The body as UTF-8. It gives up as soon as that passes `maxBytes`. */
  text(maxBytes: number): Effect.Effect<string, BodyFailure>
  /** The body as it arrives. Leaving it early must not close the connection, which the reply still needs. */
  bytes(): Stream.Stream<Uint8Array, unknown>
}

export interface HttpReply {
  readonly status: number
  readonly headers: Readonly<Record<string, string>>
  readonly cookies?: ReadonlyArray<string> | undefined
  readonly body: string | Stream.Stream<string>
}
