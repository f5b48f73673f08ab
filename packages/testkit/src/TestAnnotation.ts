/** Typed notes on tests, which add up. */
import { Duration, type Effect } from "effect"
import { updateTest } from "./internal/state.ts"

/** A kind of note. Two are the same only if they are the same object. */
export interface TestAnnotation<in out A> {
  readonly name: string
  readonly initial: A
  readonly combine: (earlier: A, later: A) => A
}

/** The notes on one test. Read them with `get`. */
export type Annotations = ReadonlyMap<{ readonly name: string }, unknown>

/** Defines a kind of note. */
export const make = <A>(name: string, initial: A, combine: (earlier: A, later: A) => A): TestAnnotation<A> => ({
  name,
  initial,
  combine
})

/** The note's value, or its initial one. */
export const get = <A>(annotations: Annotations, annotation: TestAnnotation<A>): A =>
  annotations.has(annotation) ? (annotations.get(annotation) as A) : annotation.initial

/** The notes with one more value combined in. */
export const append = <A>(annotations: Annotations, annotation: TestAnnotation<A>, value: A): Annotations =>
  new Map(annotations).set(annotation, annotation.combine(get(annotations, annotation), value))

/** Adds to a note of the running test. Reporters show it. */
export const add = <A>(annotation: TestAnnotation<A>, value: A): Effect.Effect<void> =>
  updateTest((state) => void (state.annotations = append(state.annotations, annotation, value)))

const sum = (a: number, b: number): number => a + b

/** From `TestAspect.tag`. */
export const tags: TestAnnotation<ReadonlyArray<string>> = make<ReadonlyArray<string>>("tags", [], (a, b) => [
  ...new Set([...a, ...b])
])

/** From `TestAspect.ignore` and the conditions. */
export const ignored: TestAnnotation<boolean> = make<boolean>("ignored", false, (a, b) => a || b)

/** The reason that was given to `Spec.skip`. */
export const skipped: TestAnnotation<string> = make("skipped", "", (_, later) => later)

/** How many attempts failed and were followed by another. */
export const retried: TestAnnotation<number> = make("retried", 0, sum)

/** How many runs passed under `repeat` or `nonFlaky`. */
export const repeated: TestAnnotation<number> = make("repeated", 0, sum)

/** From `TestAspect.timed`. */
export const timing: TestAnnotation<Duration.Duration> = make("timing", Duration.zero, (a, b) => Duration.sum(a, b))
