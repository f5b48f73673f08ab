/** What to ask of a GraphQL type, as a value. `sycorax client` writes one for each field of a schema. */
import * as Function from "effect/Function"
import * as Option from "effect/Option"
import { Boolean } from "./generated.ts"
import {
  type Directive,
  make,
  type Result,
  type Selectable,
  type Selection,
  toSelection,
  writerOf
} from "./internal/selection.ts"
import { comparable } from "./internal/values.ts"

export type { Directive, Result, Selectable, Selection, Unknown } from "./internal/selection.ts"

/** The GraphQL type that a selection is made on. Those of the roots are `[query]`, `[mutation]` and `[subscription]`. */
export type Origin<S> =
  Selectable<never> extends S
    ? string
    : S extends Selection<infer O, unknown>
      ? O
      : S extends ReadonlyArray<infer Item>
        ? Origin<Item>
        : { [Key in keyof S]: Origin<S[Key]> }[keyof S]

type IsUnion<A, Whole = A> = A extends unknown ? ([Whole] extends [A] ? never : true) : never

type OfOneOrigin<S> = [IsUnion<Origin<S>>] extends [never]
  ? unknown
  : { readonly "These selections have different origins": Origin<S> }

/** Makes one selection of a record or a tuple of them. A field that takes a selection takes these as they are. */
export const all = <const S extends Selectable<string>>(
  selections: S & OfOneOrigin<S>
): Selection<Origin<S> & string, Result<S>> => toSelection(selections) as Selection<Origin<S> & string, Result<S>>

/** Selects nothing, and gives this value. */
export const succeed = <const A>(value: A): Selection<never, A> =>
  make(
    () => ["succeed", value],
    () => () => value
  )

type Any = Selection<string, unknown>

/** Changes the result, as into a class of your own. */
export const map: {
  <A, B>(f: (result: A) => B): <O extends string>(self: Selection<O, A>) => Selection<O, B>
  <O extends string, A, B>(self: Selection<O, A>, f: (result: A) => B): Selection<O, B>
} = Function.dual(2, (self: Any, f: (result: unknown) => unknown) =>
  make(
    () => ["map", toSelection(self), f],
    (block, directives) => Function.flow(writerOf(self)(block, directives), f)
  )
)

/** Puts a directive on each of the selection's own fields. */
export const directive: {
  (use: Directive): <O extends string, A>(self: Selection<O, A>) => Selection<O, A>
  <O extends string, A>(self: Selection<O, A>, use: Directive): Selection<O, A>
} = Function.dual(2, (self: Any, use: Directive) =>
  make(
    () => ["directive", toSelection(self), use.name, comparable(use.args)],
    (block, directives) => writerOf(self)(block, [use, ...directives])
  )
)

/**
 * `@defer`: lets the server send this selection later than the rest. In the results of `Client.queryStream` it is None
 * until it has arrived.
 */
export const defer = <const S extends Selectable<string>>(
  selections: S & OfOneOrigin<S>
): Selection<Origin<S> & string, Option.Option<Result<S>>> => {
  const self = toSelection(selections)
  return make(
    () => ["defer", self],
    (block, directives) =>
      block.fragment(" @defer", (inner) => {
        const marker = inner.marker()
        const read = writerOf(self)(inner, directives)
        return (object, path) =>
          Object.hasOwn(object, marker) ? Option.some(read(object, path) as Result<S>) : Option.none()
      })
  )
}

interface Conditional {
  (condition: boolean): <O extends string, A>(self: Selection<O, A>) => Selection<O, A | undefined>
  <O extends string, A>(self: Selection<O, A>, condition: boolean): Selection<O, A | undefined>
}

const conditional = (name: "include" | "skip"): Conditional =>
  Function.dual(2, (self: Any, condition: boolean) =>
    make(
      () => [name, toSelection(self), condition],
      (block, directives) => {
        const use: Directive = {
          name,
          args: { owner: `@${name}`, signature: { if: { type: "Boolean!", named: Boolean } }, given: { if: condition } }
        }
        const read = block.fragment(block.variables.printDirectives([use]), (inner) =>
          writerOf(self)(inner, directives)
        )
        return condition === (name === "include") ? read : () => undefined
      }
    )
  )

/** `@include`: the result is undefined unless the condition holds, and the query's text is the same either way. */
export const include: Conditional = conditional("include")

/** `@skip`: the result is undefined if the condition holds. */
export const skip: Conditional = conditional("skip")
