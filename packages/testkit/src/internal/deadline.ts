import { Duration, Effect, Fiber, Option } from "effect"
import { inRealTime } from "./realTime.ts"
import { errorAt, type Site } from "./site.ts"
import { CurrentTest, type TestState } from "./state.ts"

/** How long finalizers get, since one may itself be what hangs. */
const grace = "3 seconds"

const explain = (state: TestState | undefined): string => {
  const { timestamp = 0, sleeps = [] } = state?.clock?.stateUnsafe() ?? {}
  const stuck =
    sleeps.length === 0
      ? ""
      : ` It is waiting for the test clock to advance by ${Duration.format(Duration.millis(sleeps[0][0] - timestamp))}.` +
        " Fork what sleeps and call TestClock.adjust, or use TestAspect.withLiveClock."
  return stuck + (state?.lastFailure ? ` The last attempt failed with: ${state.lastFailure.message}` : "")
}

/** Fails if the effect takes longer than this in real time, even if it cannot be interrupted. */
export const within = <A, E, R>(
  effect: Effect.Effect<A, E, R>,
  limit: Duration.Input,
  site: Site,
  subject = "The test"
): Effect.Effect<A, E, R> =>
  Effect.acquireUseRelease(
    Effect.forkDetach(effect),
    Effect.fnUntraced(function* (fiber) {
      const exit = yield* inRealTime(Effect.timeoutOption(Fiber.await(fiber), limit))
      if (Option.isSome(exit)) return yield* exit.value
      const message = `${subject} took longer than ${Duration.format(Duration.fromInputUnsafe(limit))}.`
      return yield* Effect.die(errorAt(site, "TimeoutError", message + explain(yield* CurrentTest)))
    }),
    (fiber) => {
      fiber.interruptUnsafe()
      return inRealTime(Effect.timeoutOption(Effect.interruptible(Fiber.await(fiber)), grace))
    }
  )
