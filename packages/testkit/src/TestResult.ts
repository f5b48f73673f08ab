/** What `Spec.execute` gives. */
import type { Cause } from "effect"
import type { Annotations } from "./TestAnnotation.ts"

/** How one test went. */
export interface Test<out E = unknown> {
  readonly _tag: "Test"
  readonly label: string
  /** The labels of its suites, and then its own. */
  readonly path: ReadonlyArray<string>
  readonly status: "passed" | "failed" | "ignored"
  /** Empty unless it failed. */
  readonly cause: Cause.Cause<E>
  /** The cause as a reporter shows it. */
  readonly errors: ReadonlyArray<Error>
  readonly annotations: Annotations
}

/** The label is empty for a root that holds several specs, or none. */
export interface Suite<out E = unknown> {
  readonly _tag: "Suite"
  readonly label: string
  readonly children: ReadonlyArray<TestResult<E>>
}

/** A tree of results, in the shape of its spec. */
export type TestResult<E = unknown> = Test<E> | Suite<E>

/** All the tests, in the order in which they were written. */
export const tests = <E>(self: TestResult<E>): ReadonlyArray<Test<E>> =>
  self._tag === "Test" ? [self] : self.children.flatMap(tests)

/** Whether no test failed. */
export const passed = (self: TestResult): boolean => tests(self).every(({ status }) => status !== "failed")
