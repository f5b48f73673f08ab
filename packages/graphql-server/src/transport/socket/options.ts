import type { Duration } from "effect"

/** The settings that concern only WebSockets. */
export interface SocketOptions {
  /** How long a WebSocket may take to be accepted. The default is 5 seconds. */
  readonly connectionInitTimeout?: Duration.Input | undefined
}
