/** Tests and suites as values. */
import { type Context, type Duration, Effect, Function, Layer, type Scope } from "effect"
import type { TestContext } from "vitest"
import { withLiveServices } from "./internal/environment.ts"
import { executeAll } from "./internal/execute.ts"
import { currentLedger } from "./internal/ledger.ts"
import { focus, plan, type Planned } from "./internal/plan.ts"
import { onRealScheduler } from "./internal/realTime.ts"
import { type Body, call, checkResult } from "./internal/result.ts"
import { siteOf } from "./internal/site.ts"
import { inTest } from "./internal/state.ts"
import { type Erased, everywhere, mapSpec, nodeOf, nothing, share, type Spec, toSpec } from "./internal/tree.ts"
import * as TestAnnotation from "./TestAnnotation.ts"
import type { TestResult } from "./TestResult.ts"
import { register } from "./vitest/register.ts"

export type { Spec }

type AnySpec = Spec<unknown, unknown>

/** What a spec may fail with. */
export type Error<S> = S extends Spec<infer E, unknown> ? E : never

/** The services that a spec needs. */
export type Services<S> = S extends Spec<unknown, infer R> ? R : never

/** A test of an Effect, of a function that gives one, or of a generator as `Effect.gen` takes. It has its own scope. */
export const test: {
  <E, R>(
    label: string,
    body: Effect.Effect<unknown, E, R> | (() => Effect.Effect<unknown, E, R>)
  ): Spec<E, Exclude<R, Scope.Scope>>
  <Yielded extends Effect.Effect<unknown, unknown, unknown> = never>(
    label: string,
    body: () => Generator<Yielded, unknown, never>
  ): Spec<Effect.Error<Yielded>, Exclude<Effect.Services<Yielded>, Scope.Scope>>
} = (label: string, given: Erased | Body): Spec => {
  const site = siteOf(test)
  const effect = Effect.isEffect(given) ? given : call(given)
  const body = Effect.scoped(Effect.flatMap(effect, (result) => checkResult(result, site)))
  return toSpec({ kind: "test", label, site, body, controls: [], annotations: new Map() })
}

/** Specs under a label. One without any test is left out. */
export const suite = <const Specs extends ReadonlyArray<AnySpec>>(
  label: string,
  ...specs: Specs
): Spec<Error<Specs[number]>, Services<Specs[number]>> =>
  toSpec({ kind: "suite", label, site: siteOf(suite), children: specs.map(nodeOf) })

/** Specs side by side, under no label. */
export const all = <const Specs extends ReadonlyArray<AnySpec>>(
  ...specs: Specs
): Spec<Error<Specs[number]>, Services<Specs[number]>> =>
  toSpec({ kind: "suite", label: undefined, children: specs.map(nodeOf) })

/** A spec that an Effect builds while tests are collected. What it acquires lasts until those tests are through. */
export const unwrap = <E, R, E2, R2>(
  build: Effect.Effect<Spec<E, R>, E2, R2>
): Spec<E | E2, R | Exclude<R2, Scope.Scope>> =>
  toSpec({ kind: "unbuilt", site: siteOf(unwrap), build: Effect.map(build, nodeOf) })

/** Builds the layer anew for each run of each test, with that test's clock and console. */
export const provide: {
  <Out, E2, In>(layer: Layer.Layer<Out, E2, In>): <E, R>(self: Spec<E, R>) => Spec<E | E2, Exclude<R, Out> | In>
  <E, R, Out, E2, In>(self: Spec<E, R>, layer: Layer.Layer<Out, E2, In>): Spec<E | E2, Exclude<R, Out> | In>
} = Function.dual(2, (self: AnySpec, layer: Layer.Layer<never, unknown, unknown>) =>
  mapSpec(self, {
    test: (node) => ({ ...node, body: Effect.provide(node.body, layer, { local: true }) }),
    setUp: (effect) =>
      Effect.flatMap(Layer.build(Layer.fresh(layer)), (services) => Effect.provideContext(effect, services))
  })
)

/** Builds the layer once, in real time, before the first test that runs, and releases it after the last. */
export const provideShared: typeof provide = Function.dual(
  2,
  (self: AnySpec, layer: Layer.Layer<never, unknown, unknown>) => share(self, Layer.build(Layer.fresh(layer)))
)

/** Changes one service, for the tests and for their layers. */
export const updateService: {
  <I, S>(key: Context.Key<I, S>, f: (service: S) => S): <E, R>(self: Spec<E, R>) => Spec<E, R | I>
  <E, R, I, S>(self: Spec<E, R>, key: Context.Key<I, S>, f: (service: S) => S): Spec<E, R | I>
} = Function.dual(3, <I, S>(self: AnySpec, key: Context.Key<I, S>, f: (service: S) => S) =>
  mapSpec(
    self,
    everywhere((effect) => Effect.updateService(effect, key, f))
  )
)

/** Changes the errors of the tests and of their layers. */
export const mapError: {
  <E, E2>(f: (error: E) => E2): <R>(self: Spec<E, R>) => Spec<E2, R>
  <E, R, E2>(self: Spec<E, R>, f: (error: E) => E2): Spec<E2, R>
} = Function.dual(2, (self: AnySpec, f: (error: unknown) => unknown) =>
  mapSpec(
    self,
    everywhere((effect) => Effect.mapError(effect, f))
  )
)

/** A function of a spec that keeps its types, in both call styles. */
interface Transform<Args extends ReadonlyArray<unknown>> {
  (...args: Args): <E, R>(self: Spec<E, R>) => Spec<E, R>
  <E, R>(self: Spec<E, R>, ...args: Args): Spec<E, R>
}

/** Changes the label of every test and suite. */
export const mapLabel: Transform<[f: (label: string) => string]> = Function.dual(
  2,
  (self: AnySpec, f: (label: string) => string) =>
    mapSpec(self, { label: f, test: (node) => ({ ...node, label: f(node.label) }) })
)

/** What is known of a test before it runs. */
export interface TestInfo {
  readonly label: string
  /** The labels of its suites, and then its own. */
  readonly path: ReadonlyArray<string>
  readonly annotations: TestAnnotation.Annotations
}

/** Keeps the tests that the predicate picks. */
export const filter: Transform<[keep: (test: TestInfo) => boolean]> = Function.dual(
  2,
  (self: AnySpec, keep: (test: TestInfo) => boolean) =>
    mapSpec(self, {
      test: (node, above) =>
        keep({ label: node.label, path: [...above, node.label], annotations: node.annotations }) ? node : nothing
    })
)

/** Keeps the tests whose label, or that of a suite around them, the predicate picks. */
export const filterLabels: Transform<[keep: (label: string) => boolean]> = Function.dual(
  2,
  (self: AnySpec, keep: (label: string) => boolean) => filter(self, ({ path }) => path.some((label) => keep(label)))
)

/** Keeps the tests whose annotation the predicate picks. */
export const filterAnnotation: {
  <A>(annotation: TestAnnotation.TestAnnotation<A>, keep: (value: A) => boolean): <E, R>(self: Spec<E, R>) => Spec<E, R>
  <E, R, A>(self: Spec<E, R>, annotation: TestAnnotation.TestAnnotation<A>, keep: (value: A) => boolean): Spec<E, R>
} = Function.dual(3, <A>(self: AnySpec, annotation: TestAnnotation.TestAnnotation<A>, keep: (value: A) => boolean) =>
  filter(self, ({ annotations }) => keep(TestAnnotation.get(annotations, annotation)))
)

/** Keeps the tests that have a tag which the predicate picks. */
export const filterTags: Transform<[keep: (tag: string) => boolean]> = Function.dual(
  2,
  (self: AnySpec, keep: (tag: string) => boolean) =>
    filterAnnotation(self, TestAnnotation.tags, (tags) => tags.some((tag) => keep(tag)))
)

/** Leaves out the tests that have a tag which the predicate picks. */
export const filterNotTags: Transform<[drop: (tag: string) => boolean]> = Function.dual(
  2,
  (self: AnySpec, drop: (tag: string) => boolean) =>
    filterAnnotation(self, TestAnnotation.tags, (tags) => !tags.some((tag) => drop(tag)))
)

/** Adds to an annotation of every test. */
export const annotate: {
  <A>(annotation: TestAnnotation.TestAnnotation<A>, value: A): <E, R>(self: Spec<E, R>) => Spec<E, R>
  <E, R, A>(self: Spec<E, R>, annotation: TestAnnotation.TestAnnotation<A>, value: A): Spec<E, R>
} = Function.dual(3, <A>(self: AnySpec, annotation: TestAnnotation.TestAnnotation<A>, value: A) =>
  mapSpec(self, {
    test: (node) => ({ ...node, annotations: TestAnnotation.append(node.annotations, annotation, value) })
  })
)

type Condition<E, R> = boolean | Effect.Effect<boolean, E, R>

/** Ignores the tests unless the condition holds. An Effect is asked once, while tests are collected. */
export const when: {
  <E2 = never, R2 = never>(condition: Condition<E2, R2>): <E, R>(self: Spec<E, R>) => Spec<E | E2, R | R2>
  <E, R, E2 = never, R2 = never>(self: Spec<E, R>, condition: Condition<E2, R2>): Spec<E | E2, R | R2>
} = Function.dual(2, (self: AnySpec, condition: Condition<unknown, unknown>): AnySpec => {
  const choose = (holds: boolean): AnySpec => (holds ? self : annotate(self, TestAnnotation.ignored, true))
  return Effect.isEffect(condition) ? unwrap(Effect.map(condition, choose)) : choose(condition)
})

/** Ends the running test, which is reported as skipped. One in which an assertion has failed still fails. */
export const skip = (reason = ""): Effect.Effect<never> =>
  inTest("Spec.skip", ({ skipping }) => {
    const [failure] = currentLedger()?.failures ?? []
    if (failure !== undefined) return Effect.die(failure)
    return TestAnnotation.add(TestAnnotation.skipped, reason).pipe(
      Effect.andThen(skipping.open),
      Effect.andThen(Effect.interruptible(Effect.never))
    )
  })

/** vitest's context of the running test, with its `task`, `signal`, `annotate` and `onTestFinished`. */
export const context: Effect.Effect<TestContext> = inTest("Spec.context", (state) =>
  state.context === undefined
    ? Effect.die(new Error("Under Spec.execute a test has no context of vitest's. Use Spec.run."))
    : Effect.succeed(state.context)
)

/** Runs one effect of a test with the live clock, console, `Random` and configuration. */
export const live: <A, E, R>(effect: Effect.Effect<A, E, R>) => Effect.Effect<A, E, R> = withLiveServices

/** How to sum up a spec. */
export interface Folder<Z> {
  readonly test: (test: TestInfo) => Z
  /** The label is empty for a root that holds several specs, or none. */
  readonly suite: (label: string, children: ReadonlyArray<Z>) => Z
}

const planned = <A, R>(
  self: Spec<unknown, R>,
  f: (plan: ReadonlyArray<Planned>) => Effect.Effect<A, never, unknown>
): Effect.Effect<A, never, R> =>
  onRealScheduler(Effect.scopedWith((scope) => Effect.flatMap(plan(nodeOf(self), scope), f))) as Effect.Effect<
    A,
    never,
    R
  >

/** Sums up a spec without running its tests. It is an Effect because parts of a spec may be built by one. */
export const fold: {
  <Z>(folder: Folder<Z>): <R>(self: Spec<unknown, R>) => Effect.Effect<Z, never, R>
  <R, Z>(self: Spec<unknown, R>, folder: Folder<Z>): Effect.Effect<Z, never, R>
} = Function.dual(2, <Z>(self: AnySpec, folder: Folder<Z>) => {
  const visit = (node: Planned): Z =>
    node.kind === "test"
      ? folder.test({ label: node.label, path: node.path, annotations: node.annotations })
      : folder.suite(node.label, node.children.map(visit))
  return planned(self, (roots) =>
    Effect.succeed(roots.length === 1 ? visit(roots[0]) : folder.suite("", roots.map(visit)))
  )
})

/** Runs a spec to a tree of results, and reports nothing. A test without a timeout of its own gets this one (5 seconds). */
export const execute = <E, R>(
  self: Spec<E, R>,
  options?: { readonly timeout?: Duration.Input | undefined }
): Effect.Effect<TestResult<E>, never, R> =>
  planned(self, (roots) =>
    Effect.map(
      executeAll(focus(roots), options?.timeout ?? "5 seconds"),
      (children) => (children.length === 1 ? children[0] : { _tag: "Suite", label: "", children }) as TestResult<E>
    )
  )

/** Registers each test with vitest. Every service must have been provided. */
export const run = (self: Spec<unknown>): void => register(nodeOf(self))
