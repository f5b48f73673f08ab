export { type ApolloExecutor, type ApolloExecutorOptions, type ApolloRequest, sycoraxExecutor } from "./executor.ts"
