import { Query } from "@sycorax/effect-query"
import { Effect } from "effect"

type AnyFunction = (...args: never) => unknown

/** A list of names and destructuring patterns, with no default, rest parameter or comment. */
const plainParameters = /^[\w$#*\s]*(?:\(([\w$\s,:{}[\]]*)\)|=>)/
const hiddenAccess = /\barguments\b|\beval\b|\[native code\]/

const realSource = (f: AnyFunction): string => Function.prototype.toString.call(f)

/** A wrapper's `toString` often shows the function that it wraps. Only that of `Query.fn` is believed. */
const queryFnSource = realSource(Query.fn(function* () {}))
const sourceOf = (f: AnyFunction): string => (realSource(f) === queryFnSource ? String(f) : realSource(f))

const countIn = (list: string): number => {
  let flat = list
  for (let before = ""; flat !== before;) flat = (before = flat).replaceAll(/\{[^{}[\]]*\}|\[[^{}[\]]*\]/g, "pattern")
  return flat.split(",").filter((parameter) => parameter.trim() !== "").length
}

const declaredBy = (source: string): number => {
  const match = plainParameters.exec(source)
  if (match === null || hiddenAccess.test(source)) return Infinity
  return match[1] === undefined ? 1 : countIn(match[1])
}

const known = new WeakMap<AnyFunction, number>()

/**
 * How many of its arguments a function can see, so that `args` and `info` are built only for those that can. It is
 * read from the source, since `length` leaves out rest and default parameters, and anyone can set it.
 */
export const visibleParameters = (f: AnyFunction): number => {
  let count = known.get(f)
  if (count === undefined) known.set(f, (count = declaredBy(sourceOf(f))))
  return count
}

const sample = function* (): Generator<never, void> {}
const effectFnSources = new Set(
  [Effect.fn(sample), Effect.fnUntraced(sample), Effect.fnUntraced(sample, (effect) => effect)].map(realSource)
)

/** Whether `Effect.fn` or `Effect.fnUntraced` made the function. Its `length` is then what its body declares, and no more. */
export const isEffectFn = (f: AnyFunction): boolean => effectFnSources.has(realSource(f))
