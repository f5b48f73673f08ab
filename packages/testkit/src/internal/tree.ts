/**
 * Note [The shape of a test]
 *
 * From the inside out, a test is its `body`, its environment, and its `controls`. Layers and hooks are part of the
 * body, so they share the test's clock. Retries, repeats and timeouts are controls, so each run that they make starts
 * afresh, in whichever order the aspects were applied.
 */
import { Context, Effect, Pipeable } from "effect"
import type { Annotations } from "../TestAnnotation.ts"
import type { Site } from "./site.ts"

/** Types are erased inside a tree. Those of `Spec` stand for them. */
export type Erased<A = unknown> = Effect.Effect<A, unknown, unknown>

export type Control = <E>(run: Effect.Effect<void, E>) => Effect.Effect<void, E>

/** One object for each use of `parallel` or `sequential`; the tests that have the same one share its limit. */
export interface Concurrency {
  readonly limit: number
}

export interface Test {
  readonly kind: "test"
  readonly label: string
  readonly site: Site
  readonly body: Erased
  readonly controls: ReadonlyArray<Control>
  readonly annotations: Annotations
  readonly concurrency?: Concurrency | undefined
  readonly hasTimeout?: boolean | undefined
  readonly isOnly?: boolean | undefined
}

export interface Suite {
  readonly kind: "suite"
  /** Undefined for specs that are only put side by side. */
  readonly label: string | undefined
  readonly site?: Site | undefined
  readonly children: ReadonlyArray<Node>
}

/** Something that is set up before the first test beneath it, and released after the last. */
export interface Shared {
  readonly kind: "shared"
  readonly key: symbol
  readonly acquire: Effect.Effect<Context.Context<never>, unknown, unknown>
  readonly child: Node
}

/** A spec that an Effect builds. */
export interface Unbuilt {
  readonly kind: "unbuilt"
  readonly site: Site
  readonly build: Erased<Node>
}

export type Node = Test | Suite | Shared | Unbuilt

declare const Variance: unique symbol

/** A test or a suite, which may fail with `E` and needs the services `R`. */
export interface Spec<out E = never, out R = never> extends Pipeable.Pipeable {
  readonly [Variance]: { readonly error: E; readonly services: R }
}

export const toSpec = <E, R>(node: Node): Spec<E, R> => Object.assign(Object.create(Pipeable.Prototype), { node })

export const nodeOf = (spec: Spec<unknown, unknown>): Node => (spec as unknown as { readonly node: Node }).node

export const nothing: Node = { kind: "suite", label: undefined, children: [] }

export interface Mapping {
  /** `path` has the labels of the suites around the test. */
  readonly test?: (test: Test, path: ReadonlyArray<string>) => Node
  readonly label?: (label: string) => string
  /** For the effects that belong to no single test. They have a scope, which lasts as long as their tests. */
  readonly setUp?: <A>(effect: Erased<A>) => Erased<A>
}

const mapTree = (node: Node, mapping: Mapping, path: ReadonlyArray<string> = []): Node => {
  const { test, label, setUp = (effect) => effect } = mapping
  switch (node.kind) {
    case "test":
      return test?.(node, path) ?? node
    case "suite": {
      const inner = node.label === undefined ? path : [...path, node.label]
      const children = node.children.map((child) => mapTree(child, mapping, inner))
      return { ...node, label: node.label === undefined ? undefined : (label?.(node.label) ?? node.label), children }
    }
    case "shared":
      return { ...node, acquire: setUp(node.acquire), child: mapTree(node.child, mapping, path) }
    case "unbuilt":
      return { ...node, build: Effect.map(setUp(node.build), (built) => mapTree(built, mapping, path)) }
  }
}

export const mapSpec = <E, R>(spec: Spec<unknown, unknown>, mapping: Mapping): Spec<E, R> =>
  toSpec(mapTree(nodeOf(spec), mapping))

/** Changes every effect of a spec in the same way. */
export const everywhere = (f: <A>(effect: Erased<A>) => Erased<A>): Mapping => ({
  test: (test) => ({ ...test, body: f(test.body) }),
  setUp: f
})

/** The services of the shared nodes around the running effect, by their keys. */
export const SharedServices = Context.Reference<ReadonlyMap<symbol, Context.Context<never>>>(
  "@sycorax/testkit/SharedServices",
  {
    defaultValue: () => new Map()
  }
)

/** The services go in at this depth, so that they hide those which are provided further out. */
export const share = <E, R>(
  spec: Spec<unknown, unknown>,
  acquire: Effect.Effect<Context.Context<never>, unknown, unknown>
): Spec<E, R> => {
  const key = Symbol()
  const provide = <A>(effect: Erased<A>): Erased<A> =>
    Effect.flatMap(SharedServices, (shared) => Effect.provideContext(effect, shared.get(key)!))
  return toSpec({ kind: "shared", key, acquire, child: mapTree(nodeOf(spec), everywhere(provide)) })
}
