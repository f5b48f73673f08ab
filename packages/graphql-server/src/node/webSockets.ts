// The order of these two imports matters.
import { takeRequireBack } from "./lentRequire.ts"

import { WebSocket, WebSocketServer } from "ws"

import { Effect } from "effect"
import { Socket } from "effect/socket"
import type { IncomingMessage } from "node:http"
import type { Duplex } from "node:stream"
import type { Endpoint } from "../transport/endpoint.ts"
import { chooseProtocol } from "../transport/socket/protocols.ts"
import { serveSocket } from "../transport/socket/serveSocket.ts"
import { NodeRequest } from "./exchange.ts"

takeRequireBack()

const socketServer = ({ options, limits: { maxBodyBytes } }: Endpoint): WebSocketServer =>
  new WebSocketServer({
    noServer: true,
    maxPayload: Number.isFinite(maxBodyBytes) ? maxBodyBytes : 0,
    handleProtocols: (_, message) => chooseProtocol(new NodeRequest(message).headers, options)?.name ?? false,
    // `ws` refuses a large message at its header, and gives no reason.
    WebSocket: class extends WebSocket {
      override close(code?: number, reason?: string | Buffer): void {
        const tooLarge = `The message is larger than the limit of ${maxBodyBytes} bytes (maxBodyBytes).`
        super.close(code, code === 1009 ? tooLarge : reason)
      }
    }
  })

/** Completes an upgrade, and gives `start` the Effect that serves the socket. */
type Accept = (
  message: IncomingMessage,
  connection: Duplex,
  head: Buffer,
  start: (serving: Effect.Effect<void>) => unknown
) => void

export const socketAcceptor = (endpoint: Endpoint): Accept => {
  const server = socketServer(endpoint)
  return (message, connection, head, start) => {
    const { url, headers } = new NodeRequest(message)
    const protocol = chooseProtocol(headers, endpoint.options)
    const handshake = { protocol, url, headers, remoteAddress: message.socket.remoteAddress, connection }
    server.handleUpgrade(message, connection, head, (ws) => {
      const socket = Socket.fromWebSocket(
        Effect.acquireRelease(Effect.succeed(ws), () => Effect.sync(() => ws.close(1011)))
      )
      start(Effect.flatMap(socket, (opened) => serveSocket(endpoint, opened, handshake)))
    })
  }
}
