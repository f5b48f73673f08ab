export { batchResolver, type BatchResults, type ResolveBatch } from "./batchResolver.ts"
export { execute, experimentalExecuteIncrementally } from "./execute.ts"
export { lookAhead, type LookAhead, type SelectedField, type SelectedFields } from "./lookAhead.ts"
export { subscribe } from "./subscribe.ts"
