export { ApolloServer } from "@apollo/server"
export { startStandaloneServer } from "@apollo/server/standalone"
export { ApolloServerPluginCacheControlDisabled } from "@apollo/server/plugin/disabled"
