/** Several services as one graph. A supergraph or another server becomes an `Api`, which is served as any other. */
export { delegate, type DelegateOptions } from "./front/delegate.ts"
export type { Authorize, EndpointOptions, RemoteOptions, SupergraphOptions } from "./options.ts"
export { reloading } from "./reloading.ts"
export { fromRemote, introspect, IntrospectionFailed } from "./remote.ts"
export { fromSupergraph } from "./supergraph/fromSupergraph.ts"
