import { createTransport, type Transport } from "@graphiql/toolkit"
import { createClient } from "graphql-ws"
import { type Profile, watchProfiles } from "./profile.ts"

/** HTTP, with multipart responses for `@defer` and `@stream`, and graphql-ws for subscriptions. */
export const makeTransport = (endpoint: URL, onProfile: (profile: Profile | undefined) => void): Transport => {
  let headers: Record<string, string> = {}
  const transport = createTransport({
    url: endpoint.href,
    supportedMethods: ["POST", "GET"],
    subscriptionClient: {
      // A browser cannot put headers on a WebSocket, so each subscription connects with them as its parameters.
      iterate: (request) =>
        createClient({ url: endpoint.href.replace("http", "ws"), connectionParams: headers }).iterate(request)
    }
  })
  const send = watchProfiles(transport.send, onProfile)
  transport.send = (request) => {
    headers = request.headers ?? {}
    return send(request)
  }
  return transport
}
