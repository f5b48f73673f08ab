import type { Effect } from "effect"

// Error messages must show values exactly as graphql-js does, and its index does not export the function.
export { inspect } from "graphql/jsutils/inspect.js"

/** A value whose `then` cannot be read counts too: `Promise.resolve` makes a rejection of it, which fails its place. */
export const isPromise = (value: unknown): value is PromiseLike<unknown> => {
  try {
    return typeof (value as PromiseLike<unknown> | null | undefined)?.then === "function"
  } catch {
    return true
  }
}

/**
 * Effect's tagged errors are Effects, but here they are errors. `Effect.isEffect` goes through a helper that the whole
 * program shares, which no engine can specialise.
 */
export const isWork = (value: unknown): value is Effect.Effect<unknown, unknown, unknown> =>
  ((typeof value === "object" && value !== null) || typeof value === "function") &&
  ("~effect/Effect" satisfies typeof Effect.TypeId) in value &&
  !(value instanceof Error)

/** Whether a value stands for one that is still to come. */
export const isPending = (value: unknown): boolean =>
  (typeof value === "object" || typeof value === "function") && (isWork(value) || isPromise(value))

export const isAsyncIterable = (value: unknown): value is AsyncIterable<unknown> =>
  typeof (value as AsyncIterable<unknown> | null | undefined)?.[Symbol.asyncIterator] === "function"

export const isIterableObject = (value: unknown): value is Iterable<unknown> =>
  typeof value === "object" && typeof (value as Iterable<unknown> | null)?.[Symbol.iterator] === "function"
