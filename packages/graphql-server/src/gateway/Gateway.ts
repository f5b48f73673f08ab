/** Several services as one graph. A supergraph or another server becomes an `Api`, which is served as any other. */
export { link, type LinkOptions } from "./front/link.ts"
export type { Authorize, Connection, Needs, RemoteOptions, ServicesOf, SupergraphOptions } from "./options.ts"
export { reloading } from "./reloading.ts"
export { fromRemote, introspect, IntrospectionFailed } from "./remote.ts"
export { fromSupergraph } from "./supergraph/fromSupergraph.ts"
