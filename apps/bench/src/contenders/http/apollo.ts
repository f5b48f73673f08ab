import {
  ApolloServer,
  ApolloServerPluginCacheControlDisabled,
  startStandaloneServer
} from "@sycorax/bench-peers/apollo"
import { sdl } from "../../workloads/schema.ts"
import { Loaders } from "../loaders.ts"
import { resolverMap } from "../resolverMap.ts"

export const name = "Apollo Server + DataLoader"

export const prepare = async (): Promise<number> => {
  // The plugin for cache control wraps every resolver, and no other contender has that work.
  const server = new ApolloServer<Loaders>({
    typeDefs: sdl,
    resolvers: resolverMap,
    plugins: [ApolloServerPluginCacheControlDisabled()],
    stopOnTerminationSignals: false
  })
  const { url } = await startStandaloneServer(server, {
    listen: { host: "127.0.0.1", port: 0 },
    context: async () => new Loaders()
  })
  return Number(new URL(url).port)
}
