export { type ApolloGateway, type ApolloGatewayOptions, type ApolloRequest, sycoraxGateway } from "./gateway.ts"
