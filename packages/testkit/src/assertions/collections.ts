import { Effect, type Order } from "effect"
import { show } from "../internal/site.ts"
import { type Assertion, assertion, checkAt, firstMismatch, make, mismatch, on } from "./core.ts"
import { areEqual, lookalike, unmatched } from "./equality.ts"
import { equalTo } from "./values.ts"

/** A string or a collection with nothing in it. */
export const isEmpty: Assertion<Iterable<unknown>> = make("be empty", (actual) => [...actual].length === 0)

/** A collection with so many elements, or with a number of which the assertion holds. */
export const hasSize = <R = never>(size: number | Assertion<number, R>): Assertion<Iterable<unknown>, R> =>
  on("size", (actual: Iterable<unknown>) => [...actual].length, typeof size === "number" ? equalTo(size) : size)

/** A collection with an equal element. */
export const contains = <A>(element: A): Assertion<Iterable<A>> => {
  const description = `contain ${show(element)}`
  return assertion(description, (given) => {
    const items = [...given]
    const holds = items.some((item) => areEqual(item, element))
    return Effect.succeed(holds ? undefined : mismatch(given, description + lookalike(items, element)))
  })
}

/** The same elements, each as often, in any order. */
export const hasSameElements = <A>(elements: Iterable<A>): Assertion<Iterable<A>> => {
  const expected = [...elements]
  const description = `have the elements ${show(expected)} in any order`
  return assertion(description, (given) => {
    const actual = [...given]
    const [missing, extra] = [unmatched(expected, actual), unmatched(actual, expected)]
    const hint = missing.length === 0 ? "" : lookalike(extra, missing[0])
    const notes = Object.entries({ missing, extra })
      .filter(([, items]) => items.length > 0)
      .map(([name, items]) => `${name}: ${show(items)}`)
    return Effect.succeed(
      notes.length === 0 ? undefined : mismatch(actual, `${description} (${notes.join("; ")})${hint}`)
    )
  })
}

/** It holds of every element, and so of an empty collection. */
export const forAll = <A, R>(inner: Assertion<A, R>): Assertion<Iterable<A>, R> =>
  assertion(
    `have every element ${inner.description}`,
    (actual) => firstMismatch(Array.from(actual, (item, i) => checkAt(`[${i}]`, item, inner))),
    [inner]
  )

/** It holds of some element. */
export const exists = <A, R>(inner: Assertion<A, R>): Assertion<Iterable<A>, R> => {
  const description = `have some element ${inner.description}`
  const check = Effect.fnUntraced(function* (actual: Iterable<A>) {
    for (const item of actual) if ((yield* inner.check(item)) === undefined) return undefined
    return mismatch(actual, description)
  })
  return assertion(description, check, [inner])
}

/** There is an element at this index, and it holds of that. */
export const hasAt = <A, R>(index: number, inner: Assertion<A, R>): Assertion<Iterable<A>, R> =>
  assertion(
    `have its element ${index} ${inner.description}`,
    (actual) => {
      const items = [...actual]
      return index in items
        ? checkAt(`[${index}]`, items[index], inner)
        : Effect.succeed(mismatch(actual, `have an element ${index}`))
    },
    [inner]
  )

/** No element comes before the one in front of it. */
export const isSorted = <A>(order: Order.Order<A>): Assertion<Iterable<A>> =>
  assertion("be sorted", (actual) => {
    const items = [...actual]
    const index = items.findIndex((item, i) => i > 0 && order(items[i - 1], item) > 0)
    return Effect.succeed(
      index === -1
        ? undefined
        : { ...mismatch(items[index], `not come before ${show(items[index - 1])}`), path: `[${index}]` }
    )
  })
