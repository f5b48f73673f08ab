import { Spec, TestResult } from "@sycorax/testkit"
import { Effect } from "effect"

export const resultsOf = async (spec, options?) =>
  TestResult.tests(await Effect.runPromise(Spec.execute(spec, options)))

/** "passed", "ignored" or the messages of the failure, for each test. */
export const outcomesOf = async (spec, options?) =>
  (await resultsOf(spec, options)).map(({ status, errors }) =>
    status === "failed" ? errors.map(({ message }) => message).join("\n") : status
  )

/** The outcome of one test with this body. */
export const outcomeOf = async (body, ...aspects) => (await outcomesOf(Spec.test("test", body).pipe(...aspects)))[0]
