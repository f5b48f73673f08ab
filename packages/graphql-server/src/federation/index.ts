export * as Federation from "./Federation.ts"
