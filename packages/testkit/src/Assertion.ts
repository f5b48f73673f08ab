/** Claims about a value, as values. `assert` checks one. */
export { evaluate } from "./assertions/assert.ts"
export {
  contains,
  exists,
  forAll,
  hasAt,
  hasSameElements,
  hasSize,
  isEmpty,
  isSorted
} from "./assertions/collections.ts"
export {
  and,
  anything,
  type Assertion,
  describe,
  make,
  makeEffect,
  type Mismatch,
  not,
  on,
  or,
  refine
} from "./assertions/core.ts"
export { dies, fails, isFailure, isInterrupted, isNone, isSome, isSuccess, succeeds } from "./assertions/outcomes.ts"
export * from "./assertions/values.ts"
