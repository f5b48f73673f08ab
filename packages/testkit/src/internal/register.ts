/** Hands a spec to vitest, test by test. */
import { Effect, Exit, Fiber, References, Scope } from "effect"
import { afterAll, describe, test, type TestContext } from "vitest"
import * as TestAnnotation from "../TestAnnotation.ts"
import { executeTest } from "./execute.ts"
import { isConcurrent, plan, type Planned, type PlannedTest } from "./plan.ts"
import { show } from "./site.ts"
import type { Node } from "./tree.ts"

declare module "vitest" {
  interface TaskMeta {
    tags?: ReadonlyArray<string>
  }
}

/**
 * The testkit keeps the time itself: only it can leave out the wait for a shared layer, and tell that a test is stuck
 * on its clock. vitest has no public way to read its setting.
 */
const configuredTimeout = (): number => {
  const worker = Reflect.get(globalThis, "__vitest_worker__") as { config?: { testTimeout?: number } } | undefined
  return (worker?.config?.testTimeout ?? 5000) || Infinity
}

/** `Spec.run` takes only a spec that needs no service. */
const closed = <A>(effect: Effect.Effect<A, never, unknown>): Effect.Effect<A> => effect as Effect.Effect<A>

const runTest = async (planned: PlannedTest, context: TestContext): Promise<void> => {
  const { errors, annotations } = await Effect.runPromise(closed(executeTest(planned, configuredTimeout())), {
    signal: context.signal
  })
  for (const [annotation, value] of annotations) {
    if (annotation !== TestAnnotation.tags && annotation !== TestAnnotation.ignored)
      await context.annotate(`${annotation.name}: ${show(value)}`)
  }
  if (errors.length > 0) throw errors.length === 1 ? errors[0] : new AggregateError(errors)
}

const registerAll = (nodes: ReadonlyArray<Planned>): void => {
  for (const node of nodes) {
    const concurrent = isConcurrent(node)
    if (node.kind === "suite") {
      describe(node.label, { concurrent }, () => registerAll(node.children))
    } else {
      const meta = { tags: TestAnnotation.get(node.annotations, TestAnnotation.tags) }
      test(node.label, { concurrent, skip: node.isIgnored, timeout: 0, meta }, (context) => runTest(node, context))
    }
  }
}

const labelOf = (node: Node): string | undefined =>
  node.kind === "shared" ? labelOf(node.child) : node.kind === "suite" ? node.label : undefined

export const register = (root: Node): void => {
  const scope = Scope.makeUnsafe()
  // If a filter leaves out some of a resource's tests, none of the others is its last.
  afterAll(() => Effect.runPromise(Scope.close(scope, Exit.void)), 0)
  // Without yielding, so that a spec with nothing to wait for is registered at once, however large it is.
  const planning = Effect.runFork(
    Effect.provideService(closed(plan(root, scope)), References.PreventSchedulerYield, true)
  )
  const exit = planning.pollUnsafe()
  if (exit !== undefined) return registerAll(Effect.runSync(exit))
  // vitest waits for tests only inside a `describe`.
  const label = labelOf(root)
  describe(label ?? "", async () => {
    const nodes = await Effect.runPromise(Fiber.join(planning))
    registerAll(label !== undefined && nodes[0]?.kind === "suite" ? nodes[0].children : nodes)
  })
}
