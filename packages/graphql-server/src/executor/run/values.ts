import { Effect } from "effect"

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

/** Whether a value stands for one that is still to come. Effect's tagged errors are Effects, but here they are errors. */
export const isPending = (value: unknown): boolean =>
  (Effect.isEffect(value) && !(value instanceof Error)) || isPromise(value)

export const isAsyncIterable = (value: unknown): value is AsyncIterable<unknown> =>
  typeof (value as AsyncIterable<unknown> | null | undefined)?.[Symbol.asyncIterator] === "function"

export const isIterableObject = (value: unknown): value is Iterable<unknown> =>
  typeof value === "object" && typeof (value as Iterable<unknown> | null)?.[Symbol.iterator] === "function"
