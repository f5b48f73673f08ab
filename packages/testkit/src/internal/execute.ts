/** Runs planned tests to their results. */
import { Cause, type Duration, Effect, Latch } from "effect"
import { TestClock } from "effect/testing"
import type { TestContext } from "vitest"
import type * as TestResult from "../TestResult.ts"
import { within } from "./deadline.ts"
import { withEnvironment } from "./environment.ts"
import { withLedger } from "./ledger.ts"
import { isConcurrent, type Planned, type PlannedTest, using } from "./plan.ts"
import { inRealTime } from "./realTime.ts"
import { errorsOf } from "./site.ts"
import { CurrentTest, type TestState } from "./state.ts"
import type { Erased } from "./tree.ts"

/** One call of a test by its runner. vitest makes several under `--retry` and `--repeats`. */
export interface Attempt {
  readonly timeout: Duration.Input
  readonly context?: TestContext | undefined
  /** From 0. */
  readonly number: number
  readonly isRetry: boolean
}

/** See Note [The shape of a test]. */
const controlled = (test: PlannedTest, state: TestState, { number }: Attempt): Erased<void> => {
  let runs = 0
  const body = TestClock.testClockWith((clock) => {
    state.clock = clock
    return test.body
  })
  const seed = (): string => `${test.path.join(" > ")} #${runs++}${number === 0 ? "" : `, attempt ${number}`}`
  const run = Effect.suspend(() => withEnvironment(withLedger(body), seed()))
  // The services that remain are in the context of whoever runs the plan.
  return test.controls.reduce((inner, control) => control(inner), Effect.asVoid(run) as Effect.Effect<void, unknown>)
}

/** The last test to use a resource releases it, and so answers for its finalizers. */
export const leave = ({ id, resources, site }: PlannedTest): Effect.Effect<void> =>
  resources.reduceRight(
    (inner, resource) =>
      Effect.ensuring(
        inner,
        Effect.suspend(() => {
          resource.users.delete(id)
          return resource.users.size === 0 ? resource.release(site) : Effect.void
        })
      ),
    Effect.void
  )

/** Runs a test, and then `finish`. Unless that leaves its resources, the caller must. */
export const attemptTest = (
  test: PlannedTest,
  attempt: Attempt,
  finish: Effect.Effect<void> = Effect.void
): Effect.Effect<TestResult.Test, never, unknown> =>
  Effect.suspend(() => {
    const { label, path, site, slots, resources } = test
    const state: TestState = {
      annotations: test.annotations,
      context: attempt.context,
      skipping: Latch.makeUnsafe(),
      clock: undefined,
      lastFailure: undefined
    }
    const result = (status: TestResult.Test["status"], cause: Cause.Cause<unknown> = Cause.empty): TestResult.Test => {
      const errors = status === "failed" ? errorsOf(cause, site) : []
      return { _tag: "Test", label, path, status, cause, errors, annotations: state.annotations }
    }
    if (test.isIgnored) return Effect.succeed(result("ignored"))
    const runs = Effect.raceFirst(controlled(test, state, attempt), state.skipping.await)
    const limit = test.hasTimeout ? Infinity : attempt.timeout
    const limited = Effect.provideService(within(runs, limit, site), CurrentTest, state)
    return Effect.forEach(attempt.isRetry ? resources : [], (resource) => resource.forgetFailure(site)).pipe(
      Effect.andThen(using(resources, site, slots ? slots.withPermits(1)(limited) : limited)),
      Effect.ensuring(finish),
      inRealTime,
      Effect.matchCause({
        onSuccess: () => result(state.skipping.isOpen() ? "ignored" : "passed"),
        onFailure: (cause) => result("failed", cause)
      })
    )
  })

/** As in vitest, neighbours that may run in parallel do, and any other waits for all before it. */
export const executeAll = (
  plan: ReadonlyArray<Planned>,
  timeout: Duration.Input
): Effect.Effect<ReadonlyArray<TestResult.TestResult>, never, unknown> => {
  const groups: Array<Array<Planned>> = []
  for (const node of plan) {
    const last = groups.at(-1)
    if (last !== undefined && isConcurrent(node) && isConcurrent(last[0])) last.push(node)
    else groups.push([node])
  }
  const execute = (node: Planned): Effect.Effect<TestResult.TestResult, never, unknown> =>
    node.kind === "test"
      ? attemptTest(node, { timeout, number: 0, isRetry: false }, leave(node))
      : Effect.map(executeAll(node.children, timeout), (children) => ({ _tag: "Suite", label: node.label, children }))
  return Effect.map(Effect.forEach(groups, Effect.forEach(execute, { concurrency: "unbounded" })), (results) =>
    results.flat()
  )
}
