import type { Context, Duration, Effect } from "effect"
import type { Refusal } from "../interpreter/refusal.ts"
import type { Client } from "./client.ts"
import type { SocketOptions } from "./socket/options.ts"

/** What one request or socket may ask of a server. `Infinity` turns a limit off. */
export interface TransportLimits {
  /** The bytes of a body, before and after decompression, or of a WebSocket message. The default is 1 MiB. */
  readonly maxBodyBytes: number
  /** The operations in one batch. The default is 10. */
  readonly maxBatchSize: number
  /** The bytes of one uploaded file. The default is 10 MiB. */
  readonly maxUploadBytes: number
  /** The files of one request. The default is 10. */
  readonly maxUploads: number
  /** The operations that one WebSocket has running. The default is 100. */
  readonly maxSocketOperations: number
}

/** The settings that both adapters share. `services` provides `Provided`, and needs `R` to do so. The hooks of a socket need `RHooks`. */
export interface ServerOptions<Provided = never, R = never, RHooks = never>
  extends Partial<TransportLimits>, SocketOptions<RHooks> {
  /**
   * Builds the services of one HTTP request or one WebSocket, such as the current user; its scope ends with that. It
   * refuses by failing with a `GraphQLError`, which is status 403 unless the error has another, or close code 4403.
   */
  readonly services?: ((client: Client) => Effect.Effect<Context.Context<Provided>, Refusal, R>) | undefined
  /** Takes a JSON array of operations in one POST. */
  readonly batching?: boolean | undefined
  /** Takes files in `multipart/form-data`, for arguments of the type `Upload.Upload`. */
  readonly uploads?: boolean | undefined
  /** Set it to false to take requests that another site's page can send without the browser asking first. */
  readonly csrfProtection?: boolean | undefined
  /** The origins, beside the server's own, whose pages may open a WebSocket. */
  readonly allowedOrigins?: ReadonlyArray<string> | ((origin: string) => boolean) | undefined
  /** How often an open stream or socket is sent something, to keep proxies from closing it. The default is 12 seconds. */
  readonly heartbeat?: Duration.Input | undefined
}

export const defaultTransportLimits: TransportLimits = {
  maxBodyBytes: 1024 * 1024,
  maxBatchSize: 10,
  maxUploadBytes: 10 * 1024 * 1024,
  maxUploads: 10,
  maxSocketOperations: 100
}
