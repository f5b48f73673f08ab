import { Context, Effect } from "effect"
import type { TestClock } from "effect/testing"
import type { Annotations } from "../TestAnnotation.ts"

/** What is known of one test, over all its runs. */
export interface TestState {
  annotations: Annotations
  /** That of the latest run. */
  clock: TestClock.TestClock | undefined
  /** The latest failure that was followed by another attempt. */
  lastFailure: Error | undefined
}

export const CurrentTest = Context.Reference<TestState | undefined>("@sycorax/testkit/CurrentTest", {
  defaultValue: () => undefined
})

/** Does nothing outside a test. */
export const updateTest = (f: (state: TestState) => void): Effect.Effect<void> =>
  Effect.map(CurrentTest, (state) => state && f(state))
