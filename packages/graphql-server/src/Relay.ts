/** Relay's connections and global object identification. */
export * from "./relay/connections.ts"
export * from "./relay/connectionTypes.ts"
export * from "./relay/nodes.ts"
