type AnyFunction = (...args: never) => unknown

/** A list of names and destructuring patterns, with no default, rest parameter or comment. */
const plainParameters = /^[^(=]*(?:\([\w$\s,:{}[\]]*\)|=>)/
const hiddenAccess = /\barguments\b|\beval\b|\[native code\]/

const known = new WeakMap<AnyFunction, number>()

/**
 * How many of its arguments a function can see, so that `args` and `info` are built only for those that can.
 * `length` alone would be wrong for `(...args) =>` and the like, so the source must show that it is the whole truth.
 */
export const visibleParameters = (f: AnyFunction): number => {
  let count = known.get(f)
  if (count === undefined) {
    const source = String(f)
    known.set(f, (count = plainParameters.test(source) && !hiddenAccess.test(source) ? f.length : Infinity))
  }
  return count
}
