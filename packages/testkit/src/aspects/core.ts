import type { Effect } from "effect"
import { type Control, mapSpec, type Spec } from "../internal/tree.ts"
import { annotate } from "../Spec.ts"
import * as TestAnnotation from "../TestAnnotation.ts"

/** A function from a spec to a spec, for `pipe`. It may add the errors `E` and the services `R`. */
export type TestAspect<E = never, R = never> = <E0, R0>(self: Spec<E0, R0>) => Spec<E0 | E, R0 | R>

/** Makes an aspect that wraps each test's effect. It runs with the test's own clock and console, once for each run. */
export const perTest =
  <E = never, R = never>(
    f: <E0, R0>(test: Effect.Effect<void, E0, R0>) => Effect.Effect<unknown, E0 | E, R0 | R>
  ): TestAspect<E, R> =>
  (self) =>
    mapSpec(self, { test: (node) => ({ ...node, body: f(node.body as Effect.Effect<void, unknown, unknown>) }) })

/** Makes an aspect that decides on whole runs, in real time. Each run of `run` has fresh services and layers. */
export const perRun =
  (f: <E>(run: Effect.Effect<void, E>) => Effect.Effect<void, E>): TestAspect =>
  (self) =>
    mapSpec(self, { test: (node) => ({ ...node, controls: [...node.controls, f satisfies Control] }) })

/** Several aspects as one. The first is the innermost, as in `pipe`. */
export const all: {
  <E1, R1, E2, R2>(a: TestAspect<E1, R1>, b: TestAspect<E2, R2>): TestAspect<E1 | E2, R1 | R2>
  <E1, R1, E2, R2, E3, R3>(
    a: TestAspect<E1, R1>,
    b: TestAspect<E2, R2>,
    c: TestAspect<E3, R3>
  ): TestAspect<E1 | E2 | E3, R1 | R2 | R3>
  <E = never, R = never>(...aspects: ReadonlyArray<TestAspect<E, R>>): TestAspect<E, R>
} =
  (...aspects: ReadonlyArray<TestAspect>): TestAspect =>
  (self) =>
    aspects.reduce((spec, aspect) => aspect(spec), self)

/** Reports the test as skipped. Its layers are not built. */
export const ignore: TestAspect = annotate(TestAnnotation.ignored, true)

/** Skips all other tests of the file. As with its own `only`, vitest refuses this in CI. */
export const only: TestAspect = (self) => mapSpec(self, { test: (node) => ({ ...node, isOnly: true }) })

/** Adds tags, for `Spec.filterTags`, and for `--tagsFilter` if vitest's configuration declares them. */
export const tag = (...tags: ReadonlyArray<string>): TestAspect => annotate(TestAnnotation.tags, tags)
