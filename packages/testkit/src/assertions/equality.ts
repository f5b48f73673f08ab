import { Equal, Predicate } from "effect"
import { type Mismatch, mismatch } from "./core.ts"
import { show } from "../internal/site.ts"

type Tree = Readonly<Record<string, unknown>>

export const segment = (key: string): string =>
  /^\d+$/.test(key) ? `[${key}]` : /^[\w$]+$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`

const isTree = (value: unknown): value is Tree =>
  Predicate.isObjectOrArray(value) && !Equal.isEqual(value) && !Predicate.isIterable(value)
    ? Object.prototype.toString.call(value) === "[object Object]"
    : Array.isArray(value)

/**
 * Effect's `Equal` remembers its answer for a pair of objects, which is wrong once a test has changed one. So arrays,
 * records, maps and sets are compared here, and it is asked about the rest.
 */
export const areEqual = (a: unknown, b: unknown, seen: ReadonlyArray<readonly [unknown, unknown]> = []): boolean => {
  if (Object.is(a, b) || seen.some((pair) => pair[0] === a && pair[1] === b)) return true
  const same = (x: unknown, y: unknown): boolean => areEqual(x, y, [...seen, [a, b]])
  if ((a instanceof Map && b instanceof Map) || (a instanceof Set && b instanceof Set)) {
    return a.size === b.size && unmatched([...a], [...b], same).length === 0
  }
  if (a instanceof Date && b instanceof Date) return Object.is(a.getTime(), b.getTime())
  if (a instanceof Error && b instanceof Error)
    return a.name === b.name && a.message === b.message && same({ ...a }, { ...b })
  if (ArrayBuffer.isView(a) && ArrayBuffer.isView(b) && Predicate.isIterable(a) && Predicate.isIterable(b))
    return same([...a], [...b])
  if (a instanceof URL && b instanceof URL) return a.href === b.href
  if (!isTree(a) || !isTree(b)) return Equal.equals(a, b)
  const keys = Object.keys(a)
  return (
    Array.isArray(a) === Array.isArray(b) &&
    a.length === b.length &&
    keys.length === Object.keys(b).length &&
    keys.every((key) => Object.hasOwn(b, key) && same(a[key], b[key]))
  )
}

/** The items of `items` that are left when each of `others` has taken one that equals it. */
export const unmatched = <A>(
  items: ReadonlyArray<A>,
  others: ReadonlyArray<A>,
  same: (a: A, b: A) => boolean = areEqual
): ReadonlyArray<A> => {
  const left = [...items]
  for (const other of others) {
    const index = left.findIndex((item) => same(item, other))
    if (index !== -1) left.splice(index, 1)
  }
  return left
}

const deepest = 50

/** The first part in which two unequal values differ. */
export const firstDifference = (actual: unknown, expected: unknown, depth = 0): Mismatch => {
  if (isTree(actual) && isTree(expected) && depth < deepest) {
    const key = Object.keys(expected).find(
      (name) => Object.hasOwn(actual, name) && !areEqual(actual[name], expected[name])
    )
    if (key !== undefined) {
      const inner = firstDifference(actual[key], expected[key], depth + 1)
      return { ...inner, path: segment(key) + inner.path }
    }
  }
  return mismatch(actual, `equal ${show(expected)}`)
}
