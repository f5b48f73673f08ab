/** What may be expected of a service, worked out from its shape. */
import type { Context, Effect, Pipeable, Sink, Stream } from "effect"
import type { Assertion } from "../assertions/core.ts"
import type { Kind } from "./call.ts"

/**
 * Calls that the services `I` should get. `Unanswered` names the members that were given no result and need one, which
 * only a spy can do without.
 */
export interface Expectation<out I, out Unanswered = never> extends Pipeable.Pipeable {
  readonly "~@sycorax/testkit/Expectation": { readonly services?: I; readonly unanswered?: Unanswered }
}

type Output<Member> = Member extends (...args: never) => infer Out ? Out : Member

type Params<Member> = Member extends (...args: infer Args) => unknown ? Args : []

type KindOf<Out> = [Out] extends [never]
  ? "plain"
  : [Out] extends [Effect.Effect<unknown, unknown, unknown>]
    ? "effect"
    : [Out] extends [Stream.Stream<unknown, unknown, unknown>]
      ? "stream"
      : [Out] extends [Sink.Sink<unknown, never, unknown, unknown, unknown>]
        ? "sink" | "plain"
        : "plain"

type Names<S, K extends Kind> = {
  [Name in keyof S & string]: K extends KindOf<Output<NonNullable<S[Name]>>> ? Name : never
}[keyof S & string]

type Each<Args> = { readonly [At in keyof Args]: Args[At] | Assertion<Args[At]> }

type Arguments<Member> = [Member] extends [(...args: infer Args) => unknown]
  ? { readonly args: Each<Args> | Assertion<Args> }
  : { readonly args?: never }

type Field = "value" | "values" | "error" | "answer"

type Only<Fields> = Fields extends unknown
  ? Fields & { readonly [Other in Exclude<Field, keyof Fields>]?: never }
  : never

type Results<Out, K extends Kind> = K extends "plain"
  ? { readonly value: Out } | { readonly error: unknown }
  : Out extends Effect.Effect<infer A, infer E, unknown>
    ? { readonly value: A } | { readonly error: E }
    : Out extends Stream.Stream<infer A, infer E, unknown>
      ? { readonly values: Iterable<A> } | { readonly values?: Iterable<A>; readonly error: E }
      : Out extends Sink.Sink<infer A, never, unknown, infer E, unknown>
        ? { readonly value: A } | { readonly error: E }
        : never

type Input<Member, K extends Kind> = K extends "sink"
  ? Output<Member> extends Sink.Sink<unknown, infer In, unknown, unknown, unknown>
    ? { readonly input?: ReadonlyArray<In> | Assertion<ReadonlyArray<In>> }
    : never
  : unknown

type Answered<Member, K extends Kind> = Arguments<Member> &
  Input<Member, K> &
  Only<Results<Output<Member>, K> | { readonly answer: (...args: Params<Member>) => Output<Member> }>

type Success<Out, K extends Kind> =
  Out extends Effect.Effect<infer A, unknown, unknown>
    ? A
    : [K, Out] extends ["sink", Sink.Sink<infer A, never, unknown, unknown, unknown>]
      ? A
      : Out

type Bare<Member, K extends Kind> = Arguments<Member> & Input<Member, K> & { readonly [Other in Field]?: never }

/** Expects one call of a member of this kind. */
export interface Expect<K extends Kind> {
  <I, S, Name extends Names<S, K>>(
    key: Context.Key<I, S>,
    member: Name,
    ...call: [Required<S>[Name]] extends [(...args: never) => unknown]
      ? [call: Bare<Required<S>[Name], K>]
      : [call?: Bare<Required<S>[Name], K>]
  ): Expectation<I, void extends Success<Output<Required<S>[Name]>, K> ? never : Name>
  <I, S, Name extends Names<S, K>>(
    key: Context.Key<I, S>,
    member: Name,
    call: Answered<Required<S>[Name], K>
  ): Expectation<I>
}

/** Any expectation. */
export type Any = Expectation<unknown, unknown>

/** Makes one expectation of several, which may be about different services. */
export type Combine<Least extends ReadonlyArray<Any> = ReadonlyArray<Any>> = <const Parts extends Least>(
  ...parts: Parts
) => Expectation<
  Parts[number] extends infer Part ? (Part extends Expectation<infer I, unknown> ? I : never) : never,
  Parts[number] extends infer Part ? (Part extends Expectation<unknown, infer Names> ? Names : never) : never
>

/** Says how often, in both call styles. */
export interface Repeat {
  (times: number): <I, Unanswered>(self: Expectation<I, Unanswered>) => Expectation<I, Unanswered>
  <I, Unanswered>(self: Expectation<I, Unanswered>, times: number): Expectation<I, Unanswered>
}
