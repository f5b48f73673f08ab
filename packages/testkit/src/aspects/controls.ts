/** Aspects that decide on whole runs. See Note [The shape of a test]. */
import { Cause, type Duration, Effect, Exit, Schedule } from "effect"
import { evaluate } from "../assertions/assert.ts"
import { type Assertion, describe } from "../assertions/core.ts"
import { within } from "../internal/deadline.ts"
import { errorAt, errorsOf } from "../internal/site.ts"
import { updateTest } from "../internal/state.ts"
import { type Control, mapSpec, type Test } from "../internal/tree.ts"
import * as TestAnnotation from "../TestAnnotation.ts"
import { perRun, type TestAspect } from "./core.ts"

const controlling =
  (make: (test: Test) => Control, more?: Partial<Test>): TestAspect =>
  (self) =>
    mapSpec(self, { test: (node) => ({ ...node, ...more, controls: [...node.controls, make(node)] }) })

const counted = (name: string, count: number, least: number): number => {
  if ((Number.isInteger(count) || count === Infinity) && count >= least) return count
  throw new RangeError(`TestAspect.${name} takes a whole number from ${least} on, but it was given ${count}.`)
}

/** Fails a test that takes longer than this in real time. It replaces vitest's `testTimeout`. */
export const timeout = (limit: Duration.Input): TestAspect =>
  controlling(
    ({ site }) =>
      (run) =>
        within(run, limit, site),
    { hasTimeout: true }
  )

/** Runs a failing test again, so many more times or by a schedule in real time. A defect counts as a failure. */
export const retry = (policy: number | Schedule.Schedule<unknown>): TestAspect => {
  const schedule = typeof policy === "number" ? Schedule.recurs(counted("retry", policy, 0)) : policy
  return controlling(
    ({ site }) =>
      <E>(run: Effect.Effect<void, E>) =>
        Effect.suspend(() => {
          let last: Cause.Cause<E> | undefined
          const attempt = Effect.suspend(() => {
            if (last === undefined) return run
            const [failure] = errorsOf(last, site)
            return Effect.andThen(
              Effect.andThen(
                updateTest((state) => (state.lastFailure = failure)),
                TestAnnotation.add(TestAnnotation.retried, 1)
              ),
              run
            )
          })
          return Effect.sandbox(attempt).pipe(
            Effect.tapError((cause) => Effect.sync(() => (last = cause))),
            Effect.retry(schedule),
            Effect.catch(Effect.failCause)
          )
        })
  )
}

/** Passes if any of so many runs does. */
export const flaky = (runs = 100): TestAspect => retry(counted("flaky", runs, 1) - 1)

/** Runs a failing test again until it passes or its time is up. */
export const eventually: TestAspect = retry(Schedule.spaced("10 millis"))

/** Runs a passing test again, so many more times or by a schedule in real time. */
export const repeat = (policy: number | Schedule.Schedule<unknown>): TestAspect => {
  const schedule = typeof policy === "number" ? Schedule.recurs(counted("repeat", policy, 0)) : policy
  return perRun((run) =>
    Effect.asVoid(Effect.repeat(Effect.andThen(run, TestAnnotation.add(TestAnnotation.repeated, 1)), schedule))
  )
}

/** Passes only if all of so many runs do. */
export const nonFlaky = (runs = 100): TestAspect => repeat(counted("nonFlaky", runs, 1) - 1)

/** Passes only if the test fails; with an assertion, only if that holds of its error or defect. */
export const failing = <A = unknown>(assertion?: Assertion<A>): TestAspect =>
  controlling(
    ({ site }) =>
      (run) =>
        Effect.flatMap(Effect.exit(run), (exit) => {
          if (Exit.isSuccess(exit))
            return Effect.die(errorAt(site, "AssertionError", "The test should fail, but it passed."))
          if (assertion === undefined) return Effect.void
          return Effect.flatMap(evaluate(Cause.squash(exit.cause) as A, assertion), (mismatch) =>
            mismatch === undefined
              ? Effect.void
              : Effect.die(
                  errorAt(
                    site,
                    "AssertionError",
                    `The test failed in another way. ${describe(mismatch)}`,
                    mismatch.difference
                  )
                )
          )
        })
  )

/** Notes how long the test takes in real time, in `TestAnnotation.timing`. */
export const timed: TestAspect = perRun((run) =>
  Effect.flatMap(Effect.timed(Effect.exit(run)), ([duration, exit]) =>
    Effect.andThen(TestAnnotation.add(TestAnnotation.timing, duration), exit)
  )
)

/** Runs at most so many of the tests at once. Under vitest, its `maxConcurrency` (5) is a limit too. The innermost wins. */
export const parallel = (limit = Infinity): TestAspect => {
  counted("parallel", limit, 1)
  return (self) => {
    const concurrency = { limit }
    return mapSpec(self, { test: (node) => ({ ...node, concurrency: node.concurrency ?? concurrency }) })
  }
}

/** Runs the tests one at a time, as is the default, even inside a parallel suite. */
export const sequential: TestAspect = parallel(1)
