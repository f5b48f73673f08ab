import { Arbitrary, Effect, Pipeable } from "effect"
import { errorAt, show, type Site } from "../internal/site.ts"
import type { Values } from "./sample.ts"

/** Types are erased inside a law. Those of `Laws` stand for them. */
export interface Law {
  readonly name: string
  /** The values for one sample, from the generator of single ones. */
  readonly inputs: (value: Arbitrary.Arbitrary<unknown>) => Arbitrary.Arbitrary<Values>
  readonly holds: (values: Values, site: Site) => unknown
}

declare const Variance: unique symbol

/** Named claims about values of `A`, whose check needs the services `R`. */
export interface Laws<in A, out R = never> extends Pipeable.Pipeable {
  readonly [Variance]: { readonly value: (value: A) => void; readonly services: R }
}

export const toLaws = <A, R = never>(laws: ReadonlyArray<Law>): Laws<A, R> =>
  Object.assign(Object.create(Pipeable.Prototype), { laws })

export const lawsOf = (self: Laws<never, unknown>): ReadonlyArray<Law> =>
  (self as unknown as { readonly laws: ReadonlyArray<Law> }).laws

export const law = <A>(
  name: string,
  inputs: Law["inputs"],
  holds: (values: ReadonlyArray<A>, site: Site) => unknown
): Law => ({ name, inputs, holds: holds as Law["holds"] })

/** So many independent values. */
export const several =
  (count: number): Law["inputs"] =>
  (value) =>
    Arbitrary.all(Array.from({ length: count }, () => value))

/** The failure of a law that says that two things are equal. */
export const unequal = (site: Site, actual: unknown, expected: unknown, message?: string): Effect.Effect<never> =>
  Effect.die(
    errorAt(site, "AssertionError", message ?? `One side is ${show(actual)}, and the other ${show(expected)}.`, {
      actual,
      expected
    })
  )
