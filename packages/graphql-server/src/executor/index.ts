export { execute, experimentalExecuteIncrementally } from "./execute.ts"
export type { BatchResolver } from "./extensions.ts"
