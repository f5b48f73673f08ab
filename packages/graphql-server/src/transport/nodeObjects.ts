/** What the transports use of Node's objects, by shape, so that this entry point imports nothing from Node. */
import { Effect } from "effect"

export interface NodeServer {
  readonly listening: boolean
  closeIdleConnections?(): void
}

export interface NodeSocket {
  readonly server?: NodeServer | undefined
  readonly writableNeedDrain: boolean
  on(event: "drain" | "close", listener: () => void): unknown
  off(event: "drain" | "close", listener: () => void): unknown
}

/** Waits while the peer is not reading, so that what it has not taken does not pile up in memory. */
export const drained = (socket: NodeSocket | undefined): Effect.Effect<void> =>
  Effect.callback((resume) => {
    if (!socket?.writableNeedDrain) return resume(Effect.void)
    const stop = (): void => {
      socket.off("drain", done)
      socket.off("close", done)
    }
    const done = (): void => resume(Effect.succeed(stop()))
    socket.on("drain", done)
    socket.on("close", done)
    return Effect.sync(stop)
  })
