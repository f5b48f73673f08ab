import { Query } from "@sycorax/effect-query"
import { Effect } from "effect"

// Error messages must show values exactly as graphql-js does, and its index does not export the function.
export { inspect } from "../../internal/versions/privateParts.ts"

/** A value whose `then` cannot be read counts too: `Promise.resolve` makes a rejection of it, which fails its place. */
export const isPromise = (value: unknown): value is PromiseLike<unknown> => {
  try {
    return typeof (value as PromiseLike<unknown> | null | undefined)?.then === "function"
  } catch {
    return true
  }
}

const markOfEffects: unknown = Effect.void[Effect.TypeId]

/**
 * Effect's tagged errors are Effects, but here they are errors. `Effect.isEffect` asks with `in`, which V8 does not
 * cache where many shapes pass, so that is kept for a mark from another copy of Effect or from a Proxy.
 */
export const isWork = (value: unknown): value is Effect.Effect<unknown, unknown, unknown> => {
  try {
    const mark = (value as Partial<Effect.Effect<unknown>> | null | undefined)?.[Effect.TypeId]
    if (mark === undefined) return false
    return Query.isQuery(value) || ((mark === markOfEffects || Effect.isEffect(value)) && !(value instanceof Error))
  } catch {
    return false
  }
}

/** Whether a value stands for one that is still to come. */
export const isPending = (value: unknown): boolean =>
  (typeof value === "object" || typeof value === "function") && (isWork(value) || isPromise(value))

const arrayIterator = Array.prototype[Symbol.iterator]

/** Whether a value is an array that graphql-js would read item by item, as a loop over its indexes does. */
export const isPlainArray = (value: unknown): value is ReadonlyArray<unknown> =>
  Array.isArray(value) &&
  value[Symbol.iterator] === arrayIterator &&
  (value as Partial<PromiseLike<unknown>>).then === undefined &&
  (value as Partial<AsyncIterable<unknown>>)[Symbol.asyncIterator] === undefined

export const isAsyncIterable = (value: unknown): value is AsyncIterable<unknown> =>
  typeof (value as AsyncIterable<unknown> | null | undefined)?.[Symbol.asyncIterator] === "function"

export const isIterableObject = (value: unknown): value is Iterable<unknown> =>
  typeof value === "object" && typeof (value as Iterable<unknown> | null)?.[Symbol.iterator] === "function"
