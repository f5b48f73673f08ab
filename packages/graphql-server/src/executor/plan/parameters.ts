import { Query } from "@sycorax/effect-query"

type AnyFunction = (...args: never) => unknown

/** A list of names and destructuring patterns, with no default, rest parameter or comment. */
const plainParameters = /^[\w$#*\s]*(?:\([\w$\s,:{}[\]]*\)|=>)/
const hiddenAccess = /\barguments\b|\beval\b|\[native code\]/

const realSource = (f: AnyFunction): string => Function.prototype.toString.call(f)

/** A wrapper's `toString` often shows the function that it wraps. Only that of `Query.fn` is believed. */
const queryFnSource = realSource(Query.fn(function* () {}))
const sourceOf = (f: AnyFunction): string => (realSource(f) === queryFnSource ? String(f) : realSource(f))

const known = new WeakMap<AnyFunction, number>()

/**
 * How many of its arguments a function can see, so that `args` and `info` are built only for those that can.
 * `length` alone would be wrong for `(...args) =>` and the like, so the source must show that it is the whole truth.
 */
export const visibleParameters = (f: AnyFunction): number => {
  let count = known.get(f)
  if (count === undefined) {
    const source = sourceOf(f)
    known.set(f, (count = plainParameters.test(source) && !hiddenAccess.test(source) ? f.length : Infinity))
  }
  return count
}
