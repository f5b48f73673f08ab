export * as Client from "./Client.ts"
export * as Selection from "./Selection.ts"
export * as Transport from "./Transport.ts"
