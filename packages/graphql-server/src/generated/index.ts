/** What the output of `sycorax server` imports. */
export type { Api } from "../schema/definition/definition.ts"
export { type Definition, implement } from "./implement.ts"
export { type Codec, oneOf, struct, union } from "./schemas.ts"
export type { Resolver, RootResolver, Services, SubscriptionResolver } from "./signatures.ts"
