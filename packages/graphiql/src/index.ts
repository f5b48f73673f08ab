export * as GraphiQL from "./GraphiQL.ts"
