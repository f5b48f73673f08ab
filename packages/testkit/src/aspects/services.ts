import { Console, Effect, Fiber, FiberDiagnostics, Layer, Supervisor } from "effect"
import { TestClock } from "effect/testing"
import { liveConsole, onLiveClock, testClock } from "../internal/environment.ts"
import { withSeed } from "../internal/FedRandom.ts"
import { PropertySettings } from "../internal/settings.ts"
import { errorAt } from "../internal/site.ts"
import { updateTest } from "../internal/state.ts"
import { mapSpec, share, type Test } from "../internal/tree.ts"
import { all, perTest, type TestAspect } from "./core.ts"

/** Gives the test the real clock. Layers and hooks that are applied after it keep the test clock. */
export const withLiveClock: TestAspect = perTest(onLiveClock)

const noteClock = TestClock.testClockWith((clock) => updateTest((state) => (state.clock = clock)))

/**
 * Gives one test clock to the tests and to the shared layers that were provided before this, so that time never runs
 * backwards for a service. Each test finds the clock where the last one left it.
 */
export const sharedClock: TestAspect = (self) =>
  share(perTest((test) => Effect.andThen(noteClock, test))(self), Layer.build(Layer.fresh(testClock())))

/** Lets the test's logs and console output through. */
export const withLiveConsole: TestAspect = perTest((test) =>
  Effect.provideService(test, Console.Console, liveConsole())
)

const setting = (settings: PropertySettings): TestAspect =>
  perTest((test) => Effect.updateService(test, PropertySettings, (outer) => ({ ...outer, ...settings })))

/** How many samples a property is checked with. */
export const samples = (count: number): TestAspect => setting({ samples: count })

/** How large generated values may grow. */
export const size = (largest: number): TestAspect => setting({ size: largest })

/** How many smaller candidates are tried for a counterexample. */
export const shrinks = (count: number): TestAspect => setting({ shrinks: count })

/** Fixes the seed of properties and of `Random`. */
export const seed = (value: string | number): TestAspect =>
  all(
    setting({ seed: value }),
    perTest((test) => withSeed(test, value))
  )

const withoutLeaks = Effect.fnUntraced(function* ({ body, site }: Test) {
  const fibers = FiberDiagnostics.makeUnsafe()
  // On a fiber of its own, whose end takes its children with it.
  const test = yield* Effect.forkChild(Effect.provide(body, Supervisor.layer(fibers)))
  yield* Fiber.join(test)
  const leaked = FiberDiagnostics.snapshotUnsafe(fibers).map(({ fiber }) => fiber)
  if (leaked.length === 0) return
  for (const fiber of leaked) fiber.interruptUnsafe()
  const count = leaked.length === 1 ? "a fiber" : `${leaked.length} fibers`
  return yield* Effect.die(
    errorAt(site, "AssertionError", `The test left ${count} running. Join it, interrupt it, or fork it in a scope.`)
  )
})

/** Fails a test that leaves a fiber running, and interrupts that. Children and scoped fibers end with the test anyway. */
export const noFiberLeaks: TestAspect = (self) =>
  mapSpec(self, { test: (node) => ({ ...node, body: withoutLeaks(node) }) })
