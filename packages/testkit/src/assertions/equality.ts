/** The one equality of assertions, mocks, laws and recordings. It looks at values as they are now. */
import { Equal, Predicate, Redacted, Result } from "effect"
import { show } from "../internal/site.ts"
import { isOpenInstance } from "./classes.ts"
import { type Contents, contentsOf, unremembered } from "./contents.ts"
import { type Mismatch, mismatch } from "./core.ts"

export const segment = (key: string): string =>
  /^\d+$/.test(key) ? `[${key}]` : /^#?[\w$]+(?:\(\))?$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`

const stepTo = (key: PropertyKey): string => (typeof key === "string" ? segment(key) : `[${String(key)}]`)

/** Two parts that differ. Its words are put together only for a message. */
interface Found {
  readonly actual: unknown
  readonly expected: unknown
  readonly path: () => string
  /** For parts that print alike. */
  readonly reason: () => string
}

const differ = (actual: unknown, expected: unknown, reason: () => string): Found => ({
  actual,
  expected,
  path: () => "",
  reason
})

const under = (step: () => string, found: Found): Found => ({ ...found, path: () => step() + found.path() })

const primitiveReason = (a: unknown, b: unknown): string => {
  if (typeof a !== "string" || typeof b !== "string") return `it is another ${typeof a}`
  let at = 0
  while (a[at] === b[at]) at++
  return `from index ${at}, it has ${show(a.slice(at, at + 40))} for ${show(b.slice(at, at + 40))}`
}

const isKin = (a: object, b: object): boolean => Object.prototype.isPrototypeOf.call(Object.getPrototypeOf(a) ?? a, b)

const saysEqual = (a: Equal.Equal, b: Equal.Equal): boolean => {
  if (!isKin(a, b) && !isKin(b, a) && (isOpenInstance(a) || a.constructor !== b.constructor)) return false
  const [x, y] = isOpenInstance(a) && isOpenInstance(b) ? unremembered([a, b], new Map()) : [a, b]
  return x[Equal.symbol](y) && y[Equal.symbol](x)
}

class Comparison {
  /** Pairs that are equal, or are taken to be while they are compared. So cycles end, and shared parts are read once. */
  private readonly assumed = new Map<object, Set<object>>()
  /** The same pairs in order, to take back those that leaned on a pair which then differed. */
  private readonly trail: Array<readonly [object, object]> = []

  compare(a: unknown, b: unknown): Found | undefined {
    if (a === b || Object.is(a, b)) return undefined
    if (!Predicate.isObjectKeyword(a) || !Predicate.isObjectKeyword(b)) return differ(a, b, () => primitiveReason(a, b))
    const partners = this.assumed.get(a) ?? new Set()
    if (partners.has(b)) return undefined
    this.assumed.set(a, partners.add(b))
    const mark = this.trail.push([a, b]) - 1
    const found = this.objects(a, b)
    if (found) for (const [x, y] of this.trail.splice(mark)) this.assumed.get(x)?.delete(y)
    return found
  }

  private objects(a: object, b: object): Found | undefined {
    const here = (reason: string): Found => differ(a, b, () => reason)
    if (Redacted.isRedacted(a) && Redacted.isRedacted(b)) {
      // A wiped secret cannot be read, and no part of any other may reach a message.
      const secrets = Result.try(() => [Redacted.value(a), Redacted.value(b)] as const)
      return Result.isSuccess(secrets) && !this.compare(...secrets.success) ? undefined : here("the secrets differ")
    }
    const [x, y] = [contentsOf(a), contentsOf(b)]
    if (x === undefined || y === undefined) return here("it cannot be seen into, and so equals only itself")
    if (x === "Equal" && y === "Equal")
      return saysEqual(a as Equal.Equal, b as Equal.Equal) ? undefined : here("they are not `Equal`")
    if (x === "Equal" || y === "Equal" || x.kind !== y.kind) return here("they are of different classes")
    if (x.fields.get("_tag") !== y.fields.get("_tag") && typeof x.kind === "string" && x.kind !== "Object")
      return here("their tags differ")
    return this.fields(a, b, x, y) ?? this.items(a, b, x, y) ?? this.entries(a, b, x, y)
  }

  private fields(a: object, b: object, { fields: x }: Contents, { fields: y }: Contents): Found | undefined {
    for (const [key, value] of y) {
      if (!x.has(key)) continue
      const found = this.compare(x.get(key), value)
      if (found === undefined) continue
      if (key === "getTime()" || (key === "length" && Array.isArray(a)))
        return differ(a, b, () => `its ${key} is ${show(found.actual)}, not ${show(found.expected)}`)
      return under(() => stepTo(key), found)
    }
    for (const key of y.keys()) if (!x.has(key)) return differ(a, b, () => `it lacks ${stepTo(key)}`)
    for (const key of x.keys()) if (!y.has(key)) return differ(a, b, () => `it also has ${stepTo(key)}`)
    return undefined
  }

  private items(a: object, b: object, { items: x = [] }: Contents, { items: y = [] }: Contents): Found | undefined {
    for (let at = 0; at < Math.min(x.length, y.length); at++) {
      const found = this.compare(x[at], y[at])
      if (found) return under(() => `[${at}]`, found)
    }
    return x.length === y.length ? undefined : differ(a, b, () => `it has ${x.length} elements, not ${y.length}`)
  }

  private entries(
    a: object,
    b: object,
    { entries: x = [] }: Contents,
    { entries: y = [] }: Contents
  ): Found | undefined {
    const left = [...x]
    const missing = y.filter(([key, value]) => {
      const at = left.findIndex((entry) => !this.compare(entry[0], key) && !this.compare(entry[1], value))
      if (at !== -1) left.splice(at, 1)
      return at === -1
    })
    if (missing.length === 0)
      return left.length === 0 ? undefined : differ(a, b, () => `it also has ${show(left[0][0])}`)
    const [key, value] = missing[0]
    const rival = left.find((entry) => !this.compare(entry[0], key))
    const found = rival && this.compare(rival[1], value)
    if (found) return under(() => `.get(${show(key)})`, found)
    const keys = left.map((entry) => entry[0])
    return differ(a, b, () => `it lacks ${show(key)}${lookalike(keys, key)}`)
  }
}

export const areEqual = (a: unknown, b: unknown): boolean => new Comparison().compare(a, b) === undefined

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

/** The first part in which two unequal values differ, and how if the parts print alike. */
export const firstDifference = (actual: unknown, expected: unknown): Mismatch => {
  const found = new Comparison().compare(actual, expected)
  if (found === undefined) return mismatch(actual, `equal ${show(expected)}`)
  const text = show(found.expected)
  const note = show(found.actual) === text ? ` (${found.reason()})` : ""
  return { ...mismatch(found.actual, `equal ${text}${note}`), path: found.path() }
}

/** Words to append to a message, if one of the items prints like the value that is missing from them. */
export const lookalike = (items: ReadonlyArray<unknown>, missing: unknown): string => {
  const text = show(missing)
  const at = items.findIndex((item) => show(item) === text)
  const found = at === -1 ? undefined : new Comparison().compare(items[at], missing)
  if (found === undefined) return ""
  const [actual, expected, path] = [show(found.actual), show(found.expected), found.path()]
  const how = actual === expected ? found.reason() : `it has ${actual} for ${expected}`
  return ` (one prints alike, but ${path === "" ? "" : `at ${path} `}${how})`
}
