import type { Duration, Effect, Scope } from "effect"
import type { Refusal } from "../../interpreter/refusal.ts"
import type { Client } from "../client.ts"
import type { Closure, SocketControl } from "./control.ts"

/** The client of a WebSocket. `services` and both hooks are given the same object. */
export interface SocketClient extends Client {
  readonly transport: "websocket"
  readonly socket: SocketControl
}

/** How a WebSocket ended. The code is 1006 if the connection broke without one. */
export interface Disconnection extends Closure {
  /** False if it ended before `onConnect` had let it in. */
  readonly accepted: boolean
}

/** The settings that concern only WebSockets. The hooks may use `R`, which is what `services` gives and needs. */
export interface SocketOptions<R = never> {
  /** How long a WebSocket may take to be accepted. The default is 5 seconds. */
  readonly connectionInitTimeout?: Duration.Input | undefined
  /** How long a WebSocket's peer may give no sign of life before it is dropped. The default is five heartbeats. */
  readonly silenceTimeout?: Duration.Input | undefined
  /** Also speaks `graphql-ws`, the subprotocol of the package subscriptions-transport-ws. */
  readonly legacyWebSocket?: boolean | undefined
  /**
   * Runs after `services`, before a WebSocket is accepted. An object that it gives is the payload of `connection_ack`.
   * It refuses as `services` does, and its scope ends with the socket.
   */
  readonly onConnect?:
    | ((client: SocketClient) => Effect.Effect<Readonly<Record<string, unknown>> | void, Refusal, R | Scope.Scope>)
    | undefined
  /**
   * Runs once for each WebSocket that `services` let in, however it ends: after its operations have ended, and before
   * its services are released. A failure is logged.
   */
  readonly onDisconnect?:
    | ((client: SocketClient, how: Disconnection) => Effect.Effect<unknown, unknown, R | Scope.Scope>)
    | undefined
}
