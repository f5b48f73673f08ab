/** Gives vitest's global `expect` to the test whose code calls it, while tests run side by side. */
import { Fiber } from "effect"
import { AsyncLocalStorage } from "node:async_hooks"
import { createRequire } from "node:module"
import type { RunnerTestCase, TestContext } from "vitest"
import { CurrentTest } from "../internal/state.ts"
import { routeExpect } from "./internals.ts"

/** For the test's Promises and callbacks, which run on no fiber. */
const started = new AsyncLocalStorage<TestContext>()
const running = new WeakSet<TestContext>()

const owner = (): RunnerTestCase | undefined => {
  const context = Fiber.getCurrent()?.getRef(CurrentTest)?.context ?? started.getStore()
  // What a shared layer has started outlives the test that built it.
  return context !== undefined && running.has(context) ? context.task : undefined
}

let isRouted = false

const route = (): void => {
  isRouted = true
  if (routeExpect(owner)) return
  const { version } = createRequire(import.meta.url)("vitest/package.json")
  console.warn(
    `With vitest ${version} the testkit cannot tell which parallel test calls the global expect; it was made for ` +
      "vitest 5.1. In parallel tests, use the expect of Spec.context."
  )
}

export const withOwnExpect = async <A>(context: TestContext, run: () => Promise<A>): Promise<A> => {
  // vitest makes a test's own `expect` on first use, from the global one.
  void context.expect
  running.add(context)
  try {
    return await started.run(context, () => {
      if (!isRouted) route()
      return run()
    })
  } finally {
    running.delete(context)
  }
}
