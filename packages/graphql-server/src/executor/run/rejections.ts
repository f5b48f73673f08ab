/**
 * A value that has come may wait for the rest of its column. If it holds a Promise that is rejected meanwhile, Node
 * would end the process for want of a handler, where graphql-js would have attached one at once.
 */

/** How many objects deep to look. Beyond that a value may be a whole graph of entities. */
const deepest = 3

const ignore = (): void => {}

/** The items of an array, without those behind a getter, which may be read only once. */
export const storedItems = (array: ReadonlyArray<unknown>): Array<unknown> =>
  Array.from({ length: array.length }, (_, index) => Object.getOwnPropertyDescriptor(array, index)?.value)

const handleWithin = (value: unknown, depth: number, seen: Set<object>): void => {
  if (typeof value !== "object" || value === null || seen.has(value) || ArrayBuffer.isView(value)) return
  seen.add(value)
  // Other thenables are left alone: calling `then` may start their work, and nothing reports their rejections.
  if (value instanceof Promise) {
    Promise.prototype.then.call(value, (result) => handleRejections(result, depth, seen), ignore)
  } else if (Array.isArray(value)) {
    for (const item of storedItems(value)) handleWithin(item, depth, seen)
  } else if (depth < deepest) {
    for (const key of Object.keys(value))
      handleWithin(Object.getOwnPropertyDescriptor(value, key)?.value, depth + 1, seen)
  }
}

/** Gives the Promises in a value a handler that does nothing. It calls no getter. */
export const handleRejections = (value: unknown, depth = 0, seen = new Set<object>()): void => {
  try {
    handleWithin(value, depth, seen)
  } catch {
    // A Proxy may refuse to be looked at. Its field finds that out in its turn.
  }
}

const nextTick: (job: () => void) => void =
  (globalThis as { process?: { nextTick?: (job: () => void) => void } }).process?.nextTick ??
  ((job) => queueMicrotask(job))

/** Runs after the microtasks, when most columns are whole, and before Node looks for unhandled rejections. */
export const beforeRejectionsAreReported = (job: () => void): void => void Promise.resolve().then(() => nextTick(job))
