import type { SocketControl } from "./socket/control.ts"

/** Headers by lower-case name. */
export type Headers = Readonly<Record<string, string | undefined>>

/** Who is calling: one HTTP request, or one WebSocket. */
export interface Client {
  readonly transport: "http" | "websocket"
  readonly url: string
  readonly headers: Headers
  readonly remoteAddress: string | undefined
  /** The payload of a WebSocket's `connection_init`. Empty over HTTP. */
  readonly connectionParams: Readonly<Record<string, unknown>>
  /** Closes a WebSocket, as when its token expires. Absent over HTTP. */
  readonly socket?: SocketControl | undefined
}
