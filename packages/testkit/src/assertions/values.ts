import { Effect, type Order } from "effect"
import { show } from "../internal/site.ts"
import { type Assertion, assertion, checkAt, firstMismatch, isAssertion, make, mismatch, refine } from "./core.ts"
import { areEqual, firstDifference, segment } from "./equality.ts"

/** Equal by structure, or by Effect's `Equal`. A failure names the first part that differs, and reporters show a diff. */
export const equalTo = <A>(expected: NoInfer<A>): Assertion<A> =>
  assertion(`equal ${show(expected)}`, (actual) =>
    Effect.succeed(
      areEqual(actual, expected)
        ? undefined
        : { ...firstDifference(actual, expected), difference: { actual, expected } }
    )
  )

/** The very same value. */
export const isSame = <A>(expected: A): Assertion<A> =>
  make(`be the same as ${show(expected)}`, (actual) => Object.is(actual, expected))

/** Exactly `true`. */
export const isTrue: Assertion<boolean> = make("be true", (actual) => actual === true)

/** Exactly `false`. */
export const isFalse: Assertion<boolean> = make("be false", (actual) => actual === false)

/** An instance of the class, of which `inner` holds. */
export function isInstanceOf<A, R = never>(
  type: abstract new (...args: never) => A,
  inner: Assertion<NoInfer<A>, R>
): Assertion<unknown, R>
export function isInstanceOf(type: abstract new (...args: never) => unknown): Assertion<unknown>
export function isInstanceOf<A, R>(
  type: abstract new (...args: never) => A,
  inner?: Assertion<A, R>
): Assertion<unknown, R> {
  // As the callback of `map`, it is given an index in place of `inner`.
  const holds = typeof inner === "number" ? undefined : inner
  return refine<unknown, A, R>(`be an instance of ${type.name}`, (actual): actual is A => actual instanceof type, holds)
}

/** Compares with a bound: by the given `Order`, or as `<` does. */
export interface Comparison {
  (bound: number): Assertion<number>
  (bound: bigint): Assertion<bigint>
  (bound: string): Assertion<string>
  (bound: Date): Assertion<Date>
  <A>(bound: A, order: Order.Order<A>): Assertion<A>
}

/** NaN for values that have no order, so that every comparison fails. */
const natural = (a: unknown, b: unknown): number => {
  const [x, y] = [a, b] as [number, number]
  return x === null || typeof x !== typeof y ? NaN : x < y ? -1 : x > y ? 1 : x >= y ? 0 : NaN
}

const comparison =
  (words: string, holds: (sign: number) => boolean): Comparison =>
  (bound: unknown, order: (a: never, b: never) => number = natural) =>
    make(`be ${words} ${show(bound)}`, (actual: unknown) => holds(order(actual as never, bound as never)))

/** After the bound. */
export const isGreaterThan: Comparison = comparison("greater than", (sign) => sign > 0)

/** Not before the bound. */
export const isAtLeast: Comparison = comparison("at least", (sign) => sign >= 0)

/** Before the bound. */
export const isLessThan: Comparison = comparison("less than", (sign) => sign < 0)

/** Not after the bound. */
export const isAtMost: Comparison = comparison("at most", (sign) => sign <= 0)

/** No further from the number than the tolerance. */
export const isCloseTo = (expected: number, tolerance: number): Assertion<number> =>
  make(`be within ${tolerance} of ${expected}`, (actual) => Math.abs(actual - expected) <= tolerance)

const ofText = (description: string, holds: (text: string) => boolean): Assertion<string> =>
  make(description, (actual) => typeof actual === "string" && holds(actual))

/** A string with this in it. */
export const containsString = (part: string): Assertion<string> =>
  ofText(`contain ${show(part)}`, (text) => text.includes(part))

/** A string that begins so. */
export const startsWith = (start: string): Assertion<string> =>
  ofText(`start with ${show(start)}`, (text) => text.startsWith(start))

/** A string that ends so. */
export const endsWith = (end: string): Assertion<string> =>
  ofText(`end with ${show(end)}`, (text) => text.endsWith(end))

/** A string in which the pattern is found. */
export const matches = (pattern: RegExp): Assertion<string> =>
  ofText(`match ${pattern}`, (text) => text.search(pattern) !== -1)

/** For each of some fields, an assertion or a value that it must equal. */
export type Fields<A, R = never> = { readonly [Key in keyof A]?: A[Key] | Assertion<A[Key], R> }

/** An object whose named fields are as given. It may have others. */
export const hasFields = <A, R = never>(fields: Fields<NoInfer<A>, R>): Assertion<A, R> => {
  const parts = Object.entries(fields).map(
    ([key, wanted]) => [key, isAssertion(wanted) ? wanted : equalTo(wanted)] as const
  )
  const description = `have ${parts.map(([key, part]) => `its ${key} ${part.description}`).join(" and ")}`
  const check = (actual: A) =>
    actual === null || actual === undefined
      ? Effect.succeed(mismatch(actual, description))
      : firstMismatch(parts.map(([key, part]) => checkAt(segment(key), actual[key as keyof A], part)))
  return assertion(
    description,
    check,
    parts.map(([, part]) => part)
  ) as Assertion<A, R>
}

/** An object with a field of which the assertion holds. */
export const hasField = <Key extends string, B, R>(
  key: Key,
  inner: Assertion<B, R>
): Assertion<{ readonly [K in Key]?: B }, R> => hasFields<Record<string, unknown>, R>({ [key]: inner })
