// The order of these two imports matters.
import { takeRequireBack } from "./lentRequire.ts"

import { WebSocket, WebSocketServer } from "ws"

import { GRAPHQL_TRANSPORT_WS_PROTOCOL } from "graphql-ws"
import type { Endpoint } from "../transport/endpoint.ts"

takeRequireBack()

export const socketServer = ({ limits: { maxBodyBytes } }: Endpoint): WebSocketServer =>
  new WebSocketServer({
    noServer: true,
    maxPayload: Number.isFinite(maxBodyBytes) ? maxBodyBytes : 0,
    handleProtocols: (offered) => offered.has(GRAPHQL_TRANSPORT_WS_PROTOCOL) && GRAPHQL_TRANSPORT_WS_PROTOCOL,
    // `ws` refuses a large message at its header, and gives no reason.
    WebSocket: class extends WebSocket {
      override close(code?: number, reason?: string | Buffer): void {
        const tooLarge = `The message is larger than the limit of ${maxBodyBytes} bytes (maxBodyBytes).`
        super.close(code, code === 1009 ? tooLarge : reason)
      }
    }
  })
