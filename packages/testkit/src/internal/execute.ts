import { Cause, type Duration, Effect, Exit } from "effect"
import { TestClock } from "effect/testing"
import { isAssertion } from "../assertions/core.ts"
import type * as TestResult from "../TestResult.ts"
import { within } from "./deadline.ts"
import { inRealTime, withEnvironment } from "./environment.ts"
import { withLedger } from "./ledger.ts"
import { isConcurrent, type Planned, type PlannedTest, using } from "./plan.ts"
import { errorAt, errorsOf, type Site } from "./site.ts"
import { CurrentTest, type TestState } from "./state.ts"
import type { Erased } from "./tree.ts"

const unchecked = (result: unknown): string | undefined => {
  if (result === false) return "false"
  if (isAssertion(result)) return "an assertion that was never checked"
  // An Exit, an Option or an error is a finished value, though it can be yielded.
  const isFinished =
    Exit.isExit(result) || result instanceof Error || (result as { _tag?: unknown } | null)?._tag !== undefined
  return Effect.isEffect(result) && !isFinished ? "an Effect that was never run" : undefined
}

/** A test that gives `false`, or work that is still to do, has forgotten to check it. */
export const checkResult = (result: unknown, site: Site): Effect.Effect<void> => {
  const found = unchecked(result)
  return found === undefined ? Effect.void : Effect.die(errorAt(site, "AssertionError", `The test gave ${found}.`))
}

/** See Note [The shape of a test]. */
const controlled = (test: PlannedTest, state: TestState): Erased<void> => {
  let runs = 0
  const body = TestClock.testClockWith((clock) => {
    state.clock = clock
    return test.body
  })
  const run = Effect.suspend(() => withEnvironment(withLedger(body), `${test.path.join(" > ")} #${runs++}`))
  // The services that remain are in the context of whoever runs the plan.
  return test.controls.reduce((inner, control) => control(inner), Effect.asVoid(run) as Effect.Effect<void, unknown>)
}

/** The last test to use a resource releases it, and so answers for its finalizers. */
const leave = ({ resources, site }: PlannedTest): Effect.Effect<void> =>
  resources.reduceRight(
    (inner, resource) =>
      Effect.ensuring(
        inner,
        Effect.suspend(() => (--resource.users <= 0 ? resource.release(site) : Effect.void))
      ),
    Effect.void
  )

export const executeTest = (
  test: PlannedTest,
  timeout: Duration.Input
): Effect.Effect<TestResult.Test, never, unknown> =>
  Effect.suspend(() => {
    const { label, path, site, slots } = test
    const state: TestState = { annotations: test.annotations, clock: undefined, lastFailure: undefined }
    const result = (status: TestResult.Test["status"], cause: Cause.Cause<unknown> = Cause.empty): TestResult.Test => {
      const errors = status === "failed" ? errorsOf(cause, site) : []
      return { _tag: "Test", label, path, status, cause, errors, annotations: state.annotations }
    }
    if (test.isIgnored) return Effect.succeed(result("ignored"))
    const runs = controlled(test, state)
    const limited = Effect.provideService(within(runs, test.hasTimeout ? Infinity : timeout, site), CurrentTest, state)
    return using(test.resources, site, slots ? slots.withPermits(1)(limited) : limited).pipe(
      Effect.ensuring(leave(test)),
      inRealTime,
      Effect.matchCause({ onSuccess: () => result("passed"), onFailure: (cause) => result("failed", cause) })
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
      ? executeTest(node, timeout)
      : Effect.map(executeAll(node.children, timeout), (children) => ({ _tag: "Suite", label: node.label, children }))
  return Effect.map(Effect.forEach(groups, Effect.forEach(execute, { concurrency: "unbounded" })), (results) =>
    results.flat()
  )
}
