import { Context, Effect, type Latch } from "effect"
import type { TestClock } from "effect/testing"
import type { TestContext } from "vitest"
import type { Annotations } from "../TestAnnotation.ts"

/** What is known of one test, over all its runs. */
export interface TestState {
  annotations: Annotations
  /** Undefined under `Spec.execute`. */
  readonly context: TestContext | undefined
  /** Opened by `Spec.skip`, which ends the test. */
  readonly skipping: Latch.Latch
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

/** For what makes no sense outside a test. */
export const inTest = <A>(name: string, f: (state: TestState) => Effect.Effect<A>): Effect.Effect<A> =>
  Effect.flatMap(CurrentTest, (state) =>
    state ? f(state) : Effect.die(new Error(`${name} works only inside a test, and not in what tests share.`))
  )
