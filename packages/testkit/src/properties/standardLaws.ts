/** The laws of Effect's own abstractions. */
import { Arbitrary, type Combiner, Equal, type Equivalence, Hash, type Order, type Reducer } from "effect"
import { areEqual } from "../assertions/equality.ts"
import { type Law, law, type Laws, lawsOf, several, toLaws, unequal } from "./law.ts"
import type { Values } from "./sample.ts"
import { combinations } from "./search.ts"

const poolSize = 10

/**
 * Independent values seldom meet a premise such as "a equals b", and the law would hold without being tried. So each
 * sample draws a pool of values, and takes from it a combination that breaks the law, if there is one.
 */
const relation = <A>(name: string, holds: (a: A, b: A, c: A) => boolean): Law => {
  const arity = holds.length
  const holdsOf = ([a, b, c]: Values): boolean => holds(a as A, b as A, c as A)
  const choose = (pool: Values): Values => {
    for (const values of combinations(Array.from({ length: arity }, () => pool))) {
      try {
        if (!holdsOf(values)) return values
      } catch {
        // The sample throws it again, where it is reported.
        return values
      }
    }
    return pool.slice(0, arity)
  }
  return law(name, (value) => Arbitrary.map(several(poolSize)(value), choose), holdsOf)
}

const equation = <A>(
  name: string,
  equals: Equivalence.Equivalence<A>,
  sides: (a: A, b: A, c: A) => readonly [A, A]
): Law =>
  law<A>(name, several(sides.length), ([a, b, c], site) => {
    const [left, right] = sides(a, b, c)
    return equals(left, right) || unequal(site, left, right)
  })

/** Reflexivity, symmetry and transitivity. */
export const equivalence = <A>(equals: Equivalence.Equivalence<A>): Laws<A> =>
  toLaws([
    relation<A>("equivalence is reflexive", (a) => equals(a, a)),
    relation<A>("equivalence is symmetric", (a, b) => equals(a, b) === equals(b, a)),
    relation<A>("equivalence is transitive", (a, b, c) => !(equals(a, b) && equals(b, c)) || equals(a, c))
  ])

/** The laws of a total order. With `equals`, also that just the equal values tie. */
export const order = <A>(compare: Order.Order<A>, equals?: Equivalence.Equivalence<A>): Laws<A> =>
  toLaws([
    relation<A>("order is reflexive", (a) => compare(a, a) === 0),
    relation<A>("order is antisymmetric", (a, b) => Math.sign(compare(a, b)) === -Math.sign(compare(b, a))),
    relation<A>("order is transitive", (a, b, c) => !(compare(a, b) <= 0 && compare(b, c) <= 0) || compare(a, c) <= 0),
    ...(equals ? [relation<A>("order agrees with equality", (a, b) => (compare(a, b) === 0) === equals(a, b))] : [])
  ])

/** Equal values have the same hash. The defaults are Effect's `Hash.hash` and `Equal.equals`. */
export const hash = <A>(
  hashOf: (value: A) => number = Hash.hash,
  equals: Equivalence.Equivalence<A> = Equal.equals
): Laws<A> =>
  toLaws([relation<A>("equal values have the same hash", (a, b) => !equals(a, b) || hashOf(a) === hashOf(b))])

/** Associativity. Results are compared as by `Assertion.equalTo`, unless `equals` is given. */
export const combiner = <A>(self: Combiner.Combiner<A>, equals: Equivalence.Equivalence<A> = areEqual): Laws<A> =>
  toLaws([
    equation("combine is associative", equals, (a, b, c) => [
      self.combine(self.combine(a, b), c),
      self.combine(a, self.combine(b, c))
    ])
  ])

/** The order of the two values makes no difference. */
export const commutative = <A>(self: Combiner.Combiner<A>, equals: Equivalence.Equivalence<A> = areEqual): Laws<A> =>
  toLaws([equation("combine is commutative", equals, (a, b) => [self.combine(a, b), self.combine(b, a)])])

/** Associativity, that `initialValue` changes nothing on either side, and that `combineAll` agrees with `combine`. */
export const reducer = <A>(self: Reducer.Reducer<A>, equals: Equivalence.Equivalence<A> = areEqual): Laws<A> =>
  toLaws([
    ...lawsOf(combiner(self, equals)),
    equation("the initial value is a left identity", equals, (a) => [self.combine(self.initialValue, a), a]),
    equation("the initial value is a right identity", equals, (a) => [self.combine(a, self.initialValue), a]),
    law<A>("combineAll agrees with combine", Arbitrary.array, (values, site) => {
      const all = self.combineAll(values)
      const oneByOne = values.reduce((sum, value) => self.combine(sum, value), self.initialValue)
      return equals(all, oneByOne) || unequal(site, all, oneByOne)
    })
  ])
