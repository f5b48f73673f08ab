/** All that the testkit knows of vitest's private parts. Each use says what happens if they have changed. */
import { chai, expect, type RunnerTestCase, type RunnerTestSuite, TestRunner } from "vitest"

interface Worker {
  readonly config?: {
    readonly testTimeout?: number
    readonly tags?: ReadonlyArray<{ readonly name: string; readonly timeout?: number }>
    readonly strictTags?: boolean
    readonly includeTaskLocation?: boolean
  }
  readonly onCleanup?: (listener: () => unknown) => void
}

const worker = (): Worker | undefined => Reflect.get(globalThis, "__vitest_worker__")

/** vitest's settings. Without them, its defaults hold. */
export const settings = (): NonNullable<Worker["config"]> => worker()?.config ?? {}

/** Runs when the worker ends, also if it ran no hook: it only listed the tests, or a filter left none. */
export const onWorkerEnd = (listener: () => Promise<void>): void => worker()?.onCleanup?.(listener)

type Timers = Pick<typeof globalThis, "setTimeout" | "clearTimeout" | "setImmediate" | "clearImmediate">

const timersKey = Object.getOwnPropertySymbols(globalThis).find((key) => key.description === "vitest:SAFE_TIMERS")

/** The timers that vitest put aside before any test could fake them, or else those of the moment of this import. */
export const realTimers: Timers = {
  setTimeout,
  clearTimeout,
  setImmediate,
  clearImmediate,
  ...(timersKey && Reflect.get(globalThis, timersKey))
}

export type Collector = ReturnType<typeof TestRunner.getCurrentSuite>

/**
 * Makes a suite give its place to its children, once it has been collected. If vitest collects in another way, they
 * stay inside it.
 */
export const dissolve = (parent: Collector, wrapper: Collector): void => {
  const { collect, suite } = wrapper
  if (suite === undefined || !parent.tasks.includes(wrapper)) return
  Object.assign(suite, { fullName: (suite.suite ?? suite.file).fullName, fullTestName: suite.suite?.fullTestName })
  wrapper.collect = async (file) => {
    const collected = await collect(file)
    const [first, ...rest] = collected.tasks
    if (first === undefined) return Object.assign(collected, { mode: "skip" })
    for (const child of collected.tasks) Object.assign(child, { suite: collected.suite })
    parent.tasks.splice(parent.tasks.indexOf(wrapper) + 1, 0, ...rest)
    return first as RunnerTestSuite
  }
}

/** Whether the test has called the `skip` of its context. If vitest stops saying so, that skip shows as a failure. */
export const hasSkippedItself = ({ result }: RunnerTestCase): boolean => Reflect.get(result ?? {}, "pending") === true

const testFlag = "vitest-test"

/**
 * `withTest` tells an assertion its test, by a flag. vitest leaves that call out once any test has ended, so the methods
 * that need a test set the flag too. They do so as they are looked up, since inline snapshots count stack frames.
 */
const pinAssertions = (owner: () => RunnerTestCase | undefined): void => {
  const prototype = chai.Assertion.prototype as unknown as Record<string, unknown>
  prototype.withTest = function (this: object, test: RunnerTestCase): object {
    chai.util.flag(this, testFlag, owner() ?? test)
    return this
  }
  for (const name of Object.getOwnPropertyNames(prototype).filter((name) => /snapshot|^withContext$/i.test(name))) {
    let method = prototype[name]
    Object.defineProperty(prototype, name, {
      configurable: true,
      set(replacement: unknown) {
        method = replacement
      },
      get(this: object) {
        const test = owner()
        if (test !== undefined && this !== prototype) chai.util.flag(this, testFlag, test)
        return method
      }
    })
  }
}

/** The count for `expect.assertions` is in a state for each `expect`. This gives the global one its owner's. */
const shareState = (owner: () => RunnerTestCase | undefined): void => {
  const states: WeakMap<object, unknown> | undefined = Reflect.get(globalThis, Symbol.for("matchers-object"))
  if (states === undefined) return
  const [get, set] = [states.get.bind(states), states.set.bind(states)]
  const keyOf = (key: object): object => (key === expect ? (owner()?.context.expect ?? key) : key)
  states.get = (key) => get(keyOf(key))
  states.set = (key, state) => set(keyOf(key), state)
}

/**
 * vitest's global `expect` belongs to whichever test started last. This makes it ask `owner` first, which must give a
 * test now. It says whether that has worked.
 */
export const routeExpect = (owner: () => RunnerTestCase | undefined): boolean => {
  const test = owner()!
  const isKnown = chai.util.flag(test.context.expect(undefined), testFlag) === test
  test.context.expect.setState({ assertionCalls: 0 })
  if (!isKnown) return false
  pinAssertions(owner)
  shareState(owner)
  return expect.getState() === test.context.expect.getState()
}
