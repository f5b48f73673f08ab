export { ApolloGateway } from "@apollo/gateway"
