import {
  ApolloServer,
  ApolloServerPluginCacheControlDisabled,
  startStandaloneServer
} from "@sycorax/bench-peers/apollo"
import { ApolloGateway } from "@sycorax/bench-peers/apolloGateway"

export const name = "Apollo Gateway + Apollo Server"

export const prepare = async (): Promise<number> => {
  // Without this, the constructor probes the metadata services of several clouds and sends metrics to Apollo.
  process.env.APOLLO_TELEMETRY_DISABLED = "true"
  // With a key, the server would report its usage to Apollo and ask the subgraphs for traces.
  delete process.env.APOLLO_KEY
  const server = new ApolloServer({
    gateway: new ApolloGateway({ supergraphSdl: process.env.SUPERGRAPH! }),
    plugins: [ApolloServerPluginCacheControlDisabled()],
    stopOnTerminationSignals: false
  })
  const { url } = await startStandaloneServer(server, { listen: { host: "127.0.0.1", port: 0 } })
  return Number(new URL(url).port)
}
