/** The generators that Effect's `Arbitrary` lacks, those that run Effects among them. They combine with its own. */
import { Arbitrary, Array, Hash, Schema } from "effect"
import { show } from "./internal/site.ts"
import { collect } from "./properties/enumerate.ts"
import { toArbitrary } from "./properties/source.ts"
import type { AnySource, Derived, Source, ValueOf } from "./properties/types.ts"

export * from "./properties/combinators.ts"
export { enumerate } from "./properties/enumerate.ts"
export type { Effectful } from "./properties/types.ts"

const byte = (shrink: (value: number) => ReadonlyArray<number>): Arbitrary.Arbitrary<number> =>
  Arbitrary.schema(Schema.Literals(Array.range(0, 255)), { shrink })

/** Uniform from 0 to below 1. It is made of literals, because `Arbitrary` favours the edges of a range of numbers. */
const fraction = (): Arbitrary.Arbitrary<number> => {
  const high = byte((value) => (value === 0 ? [] : [0, value >> 1]))
  const low = byte(() => [])
  return Arbitrary.map(Arbitrary.all([high, low, low, low]), (bytes) =>
    bytes.reduceRight((rest, value) => (value + rest) / 256, 0)
  )
}

/** One of these values, each as likely as any other. It shrinks towards the first. */
export const elements = <const A>(values: Iterable<A>): Arbitrary.Arbitrary<A> => {
  const all = collect(values)
  if (all.length === 0) throw new RangeError("Gen.elements needs at least one value.")
  return Arbitrary.map(fraction(), (at) => all[Math.floor(at * all.length)])
}

/** A value from one of the generators, chosen in proportion to its weight. It shrinks towards the first. */
export function weighted<const Choices extends ReadonlyArray<readonly [weight: number, source: Source]>>(
  ...choices: Choices
): Arbitrary.Arbitrary<ValueOf<Choices[number][1]>>
export function weighted<const Choices extends ReadonlyArray<readonly [weight: number, source: AnySource]>>(
  ...choices: Choices
): Derived<ValueOf<Choices[number][1]>, Choices[number][1]>
export function weighted(...choices: ReadonlyArray<readonly [number, AnySource]>): AnySource {
  let total = 0
  const ranges = choices.map(([weight, source]) => {
    if (!(weight >= 0 && Number.isFinite(weight)))
      throw new RangeError(`A weight must be a finite number from 0 up, but one is ${weight}.`)
    total += weight
    return { end: total, arbitrary: toArbitrary(source) }
  })
  if (total === 0) throw new RangeError("Gen.weighted needs a choice whose weight is above 0.")
  return Arbitrary.flatMap(fraction(), (at) => ranges.find(({ end }) => at * total < end)!.arbitrary)
}

/** A generator made from a whole number between 0 and the sample's size, such as a depth. That number shrinks too. */
export function sized<S extends Source>(make: (size: number) => S): Arbitrary.Arbitrary<ValueOf<S>>
export function sized<S extends AnySource>(make: (size: number) => S): Derived<ValueOf<S>, S>
export function sized(make: (size: number) => AnySource): AnySource {
  return Arbitrary.flatMap(Arbitrary.array(Arbitrary.Constant(null)), ({ length }) => toArbitrary(make(length)))
}

const callsShown = 10

/** Pure functions: equal arguments give the same result. One shrinks towards a constant, and prints as its last calls. */
export function fn<S extends Source>(results: S): Arbitrary.Arbitrary<(...args: ReadonlyArray<unknown>) => ValueOf<S>>
export function fn<S extends AnySource>(results: S): Derived<(...args: ReadonlyArray<unknown>) => ValueOf<S>, S>
export function fn(results: AnySource): AnySource {
  const tables = Arbitrary.array(toArbitrary(results), { minLength: 1 })
  return Arbitrary.map(Arbitrary.all([tables, byte(() => [])]), ([table, salt]) => {
    const calls: Array<readonly [ReadonlyArray<unknown>, unknown]> = []
    const call = (...args: ReadonlyArray<unknown>): unknown => {
      const hash = args.reduce<number>((mixed, arg) => Math.imul(mixed ^ Hash.hash(arg), 0x9e3779b1), salt)
      const result = table[Math.floor(((hash >>> 0) / 2 ** 32) * table.length)]
      if (calls.push([args, result]) > callsShown) calls.shift()
      return result
    }
    const toString = (): string => {
      if (table.length === 1) return `() => ${show(table[0])}`
      const lines = calls.map(([args, result]) => `(${args.map(show).join(", ")}) => ${show(result)}`)
      return `{ ${[...new Set(lines), "…"].join(", ")} }`
    }
    return Object.assign(call, { toString })
  })
}
