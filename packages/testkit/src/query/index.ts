export * as Recording from "./Recording.ts"
export * as TestQuery from "./TestQuery.ts"
export * as TestSource from "./TestSource.ts"
export { dataSourceLaws } from "./laws.ts"
