/** The request that is being executed, for the parts of a schema that pass it on to other servers. */
import { Context } from "effect"

export interface IncomingRequest {
  readonly headers?: Readonly<Record<string, string | undefined>> | undefined
}

export const Incoming: Context.Reference<IncomingRequest> = Context.Reference<IncomingRequest>(
  "@sycorax/graphql-server/Incoming",
  { defaultValue: () => ({}) }
)

/** A schema that has this among its `extensions` gets `Incoming`. No other pays for it. */
export const readsIncoming = "sycoraxReadsIncoming"
