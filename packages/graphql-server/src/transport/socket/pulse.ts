/**
 * Note [Signs of life]
 *
 * A peer that has lost its network says nothing, and nor does a healthy one that only listens. So the server sends ping
 * frames, which every WebSocket answers by itself whatever the subprotocol, and takes any byte that arrives as a sign
 * of life. A ping waits behind the data that was sent before it, which a slow reader may need minutes for. So pings are
 * also strewn among the data, and within one long message it counts that the unsent rest is shrinking.
 *
 * Effect's `Socket` has no pings, so they are written to Node's connection, between the frames that `ws` writes whole.
 * On other hosts only messages are signs of life.
 */
import { Duration, Effect } from "effect"
import type { NodeSocket } from "../nodeObjects.ts"

interface Wire extends NodeSocket {
  readonly bytesRead: number
  readonly writable: boolean
  /** Private to Node, whose own socket timeout reads it to the same end. Without it a long message shows no progress. */
  readonly _handle?: { readonly writeQueueSize?: number } | null
  write(bytes: Uint8Array): unknown
  destroy(): unknown
}

/** A real connection has read the handshake. A stand-in for one has not. */
const isWire = (connection: NodeSocket | undefined): connection is Wire =>
  ((connection as Partial<Wire> | undefined)?.bytesRead ?? 0) > 0

/** A final, unmasked and empty frame with the opcode 9 (RFC 6455, 5.2). */
const pingFrame = Uint8Array.of(0x89, 0)

const charactersBetweenPings = 32 * 1024

/** Tells whether the peer of one socket is still there. */
export class Pulse {
  private readonly wire: Wire | undefined
  private messages = 0
  private sentSincePing = 0

  constructor(connection: NodeSocket | undefined) {
    this.wire = isWire(connection) ? connection : undefined
  }

  get canPing(): boolean {
    return this.wire !== undefined
  }

  received(): void {
    this.messages++
  }

  sent(characters: number): void {
    if ((this.sentSincePing += characters) >= charactersBetweenPings) this.ping()
  }

  /** Ends when the peer has been silent for `timeout`. It counts rounds, so a stall of the server counts as one. */
  silence(heartbeat: Duration.Duration, timeout: Duration.Duration): Effect.Effect<void> {
    if (!Duration.isFinite(timeout)) return Effect.never
    const round = Math.max(1, Math.min(Duration.toMillis(heartbeat), Duration.toMillis(timeout) / 2))
    const watch = (silent: number): Effect.Effect<void> => {
      if (silent >= Duration.toMillis(timeout)) return Effect.void
      const [heard, unsent] = [this.heard(), this.unsent()]
      this.ping()
      return Effect.flatMap(Effect.sleep(round), () =>
        watch(this.heard() > heard || this.unsent() < unsent ? 0 : silent + round)
      )
    }
    return Effect.suspend(() => watch(0))
  }

  /** Frees the connection without waiting for the peer's half of the closing handshake. */
  hangUp(): void {
    this.wire?.destroy()
  }

  private heard(): number {
    return this.messages + (this.wire?.bytesRead ?? 0)
  }

  private unsent(): number {
    return this.wire?.["_handle"]?.writeQueueSize ?? 0
  }

  private ping(): void {
    this.sentSincePing = 0
    if (this.wire?.writable) this.wire.write(pingFrame)
  }
}
