import { ApolloGateway, IntrospectAndCompose } from "@apollo/gateway"
import { ApolloServer } from "@apollo/server"
import {
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled
} from "@apollo/server/plugin/disabled"
import { ApolloServerPluginInlineTrace } from "@apollo/server/plugin/inlineTrace"
import { startStandaloneServer } from "@apollo/server/standalone"

export interface Options {
  /** 0 takes a free one. */
  readonly port: number
  /** The URL of each subgraph, by its name. */
  readonly subgraphs: Readonly<Record<string, string>>
}

export interface Gateway {
  readonly url: string
  readonly stop: () => Promise<void>
}

/** Composes running subgraphs and serves the result on the loopback address. It reports nothing to Apollo. */
export const startGateway = async ({ port, subgraphs }: Options): Promise<Gateway> => {
  // Without this, the constructor probes the metadata services of several clouds and sends metrics to Apollo.
  process.env.APOLLO_TELEMETRY_DISABLED = "true"
  const server = new ApolloServer({
    gateway: new ApolloGateway({
      supergraphSdl: new IntrospectAndCompose({
        subgraphs: Object.entries(subgraphs).map(([name, url]) => ({ name, url }))
      })
    }),
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
    plugins: [
      // When a client asks for a trace, the gateway asks each subgraph for its own.
      ApolloServerPluginInlineTrace(),
      ApolloServerPluginUsageReportingDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
      // That page loads its scripts from Apollo's servers.
      ApolloServerPluginLandingPageDisabled()
    ]
  })
  const { url } = await startStandaloneServer(server, { listen: { host: "127.0.0.1", port } })
  return { url: new URL("graphql", url).href, stop: () => server.stop() }
}
