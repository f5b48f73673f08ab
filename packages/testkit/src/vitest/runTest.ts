/** One test of a spec as vitest's test function, which `--retry` and `--repeats` call again. */
import { Cause, Effect } from "effect"
import type { RunnerTestCase, TestContext } from "vitest"
import { attemptTest, leave } from "../internal/execute.ts"
import type { PlannedTest } from "../internal/plan.ts"
import { runInRealTime } from "../internal/realTime.ts"
import { errorsOf, show } from "../internal/site.ts"
import * as TestAnnotation from "../TestAnnotation.ts"
import { hasSkippedItself } from "./internals.ts"
import { withOwnExpect } from "./ownExpect.ts"

/** `Spec.run` takes only a spec that needs no service. */
export const closed = <A>(effect: Effect.Effect<A, never, unknown>): Effect.Effect<A> => effect as Effect.Effect<A>

const raise = (errors: ReadonlyArray<Error>): void => {
  if (errors.length > 0) throw errors.length === 1 ? errors[0] : new AggregateError(errors)
}

const willRunAgain = ({ result, retry = 0, repeats = 0 }: RunnerTestCase, retried: number): boolean => {
  if (result === undefined || result.state === "skip") return false
  const retries = typeof retry === "number" ? retry : (retry.count ?? 0)
  return (result.repeatCount ?? 0) < repeats || (result.state === "fail" && retried < retries)
}

const unshown = new Set<object>([TestAnnotation.tags, TestAnnotation.ignored, TestAnnotation.skipped])

export const testFunction = (test: PlannedTest, timeout: number): ((context: TestContext) => Promise<void>) => {
  let attempts = 0
  let retried = 0
  let repeat: number | undefined = undefined

  const release = async (): Promise<void> =>
    raise(
      await runInRealTime(
        Effect.matchCause(leave(test), { onSuccess: () => [], onFailure: (cause) => errorsOf(cause, test.site) })
      )
    )

  const run = async (context: TestContext): Promise<void> => {
    const { task, signal } = context
    retried = repeat === task.result?.repeatCount ? retried + 1 : 0
    repeat = task.result?.repeatCount
    context.onTestFinished(() => (willRunAgain(task, retried) ? undefined : release()), 0)
    const attempt = attemptTest(test, { timeout, context, number: attempts++, isRetry: retried > 0 })
    const { status, errors, annotations, cause } = await runInRealTime(closed(attempt), signal)
    // vitest's own `skip` throws, and wants that back as it is.
    if (hasSkippedItself(task) && status === "failed") throw Cause.squash(cause)
    // vitest takes no annotation once a soft assertion has failed.
    for (const [annotation, value] of task.result?.state === "run" ? annotations : []) {
      if (!unshown.has(annotation)) await context.annotate(`${annotation.name}: ${show(value)}`)
    }
    if (status === "ignored" && task.result?.state !== "fail") {
      context.skip(TestAnnotation.get(annotations, TestAnnotation.skipped))
    }
    raise(errors)
  }

  return (context) => (context.task.concurrent ? withOwnExpect(context, () => run(context)) : run(context))
}
