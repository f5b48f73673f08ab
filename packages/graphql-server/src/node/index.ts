export * as NodeListener from "./NodeListener.ts"
