/** Relay's connections and global object identification. */
export * from "./relay/arguments.ts"
export * from "./relay/connections.ts"
export * from "./relay/connectionTypes.ts"
export * from "./relay/nodes.ts"
export * from "./relay/tables.ts"
