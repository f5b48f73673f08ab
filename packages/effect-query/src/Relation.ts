/**
 * How entities refer to each other, as values. Declare each relation once, compose them into the shape that a caller
 * wants, and run that as a query: batched, deduplicated and concurrent.
 */
import type * as Effect from "effect/Effect"
import * as Function from "effect/Function"
import * as Option from "effect/Option"
import * as Pipeable from "effect/Pipeable"
import type * as Types from "effect/Types"
import type { DataSource } from "./DataSource.ts"
import * as Query from "./Query.ts"
import type { QueryRun } from "./QueryRun.ts"

const TypeId = "~sycorax/Relation"

/** How many things a relation leads to. */
export type Cardinality = "one" | "optional" | "many"

/** What running a relation gives. */
export type Related<C extends Cardinality, Out> = C extends "one"
  ? Out
  : C extends "optional"
    ? Option.Option<Out>
    : ReadonlyArray<Out>

/** Leads from an `In` to one `Out`, maybe one, or many. */
export interface Relation<in In, C extends Cardinality, out Out, out E = never, out R = never>
  extends Pipeable.Pipeable {
  readonly [TypeId]: Types.Covariant<Out>
  readonly cardinality: C
  /** Runs the relation for one input. As it stands, this is the resolver of a GraphQL field. */
  readonly get: (input: In) => Query.Query<Related<C, Out>, E, R>
  /** Runs the relation for many inputs, and gives a result for each. */
  readonly getAll: (inputs: Iterable<In>) => Query.Query<Array<Related<C, Out>>, E, R>
}

/** Any relation from `In`. */
export interface From<in In> {
  readonly [TypeId]: unknown
  readonly get: (input: In) => Effect.Effect<unknown, unknown, unknown>
}

/** Relations from one input, by name. One that is undefined is left out, which suits a choice made at run time. */
export type Fields<In> = Readonly<Record<string, From<In> | undefined>>

type Run<F> = F extends { readonly get: (input: never) => infer Q } ? Q : never
type ErrorOf<F> = Effect.Error<Run<F[keyof F]>>
type ServicesOf<F> = Effect.Services<Run<F[keyof F]>>
type InputOf<F> = [NonNullable<F[keyof F]>] extends [{ readonly get: (input: infer In) => unknown }] ? In : never

/** The results of `Fields`. Those that may be left out are optional. */
export type Results<F> = Types.Simplify<
  { readonly [K in keyof F as undefined extends F[K] ? never : K]: Effect.Success<Run<F[K]>> } & {
    readonly [K in keyof F as undefined extends F[K] ? K : never]?: Effect.Success<Run<F[K]>>
  }
>

/** The cardinality of one relation followed by another. */
export type Followed<A extends Cardinality, B extends Cardinality> = A extends "one"
  ? B
  : A extends "many"
    ? "many"
    : B extends "many"
      ? "many"
      : "optional"

type Untyped = Relation<unknown, Cardinality, unknown, unknown, unknown>
type AnyQuery = Effect.Effect<unknown, unknown, unknown>

/** The one boundary between the types above and the functions that carry them out. */
const make = (cardinality: Cardinality, get: (input: never) => AnyQuery): never =>
  Object.assign(Object.create(Pipeable.Prototype), {
    [TypeId]: Function.identity,
    cardinality,
    get,
    getAll: (inputs: Iterable<never>) => Query.forEach(inputs, (input) => get(input))
  }) as never

/**
 * Leads to exactly one thing.
 *
 * ```ts
 * const book = Relation.one(Books, (rental: Rental) => rental.bookId)
 * ```
 */
export const one = <In, K, A, E, R>(
  source: DataSource<K, A, E, R>,
  key: (input: In) => NoInfer<K>
): Relation<In, "one", A, E, R> => make("one", (input) => source.get(key(input)))

/** Leads to one thing, or to `None` if there is no key or the source has no result for it. */
export const optional = <In, K, A, E, R>(
  source: DataSource<K, A, E, R>,
  key: (input: In) => NoInfer<Option.Option<K> | K | null | undefined>
): Relation<In, "optional", A, E, R> =>
  make("optional", (input) => {
    const given = key(input)
    const found = Option.isOption(given) ? (given as Option.Option<K>) : Option.fromNullishOr(given as K)
    return Option.isSome(found) ? source.find(found.value) : Query.succeed(found)
  })

/** Leads to the things that a source has under one key, as a `DataSource.grouped` has. */
export const many = <In, K, A, E, R>(
  source: DataSource<K, ReadonlyArray<A>, E, R>,
  key: (input: In) => NoInfer<K>
): Relation<In, "many", A, E, R> => make("many", (input) => source.get(key(input)))

/** Leads to one thing for each of several keys, as when a shelf lists the ids of its books. */
export const manyByKeys = <In, K, A, E, R>(
  source: DataSource<K, A, E, R>,
  keys: (input: In) => Iterable<NoInfer<K>>
): Relation<In, "many", A, E, R> => make("many", (input) => Query.forEach(keys(input), source.get))

/** Leads to the input itself. */
export const self = <In>(): Relation<In, "one", In> => make("one", Query.succeed)

const toArray = (cardinality: Cardinality, related: unknown): ReadonlyArray<unknown> =>
  cardinality === "one"
    ? [related]
    : cardinality === "optional"
      ? Option.toArray(related as Option.Option<unknown>)
      : (related as ReadonlyArray<unknown>)

const chain = (first: Untyped, second: Untyped): never => {
  if (first.cardinality === "one")
    return make(second.cardinality, (input) => Query.flatMap(first.get(input), second.get))
  const cardinality = first.cardinality === "many" || second.cardinality === "many" ? "many" : "optional"
  const flatten = (results: ReadonlyArray<unknown>): unknown => {
    const all = results.flatMap((related) => toArray(second.cardinality, related))
    return cardinality === "many" ? all : Option.fromIterable(all)
  }
  return make(cardinality, (input) =>
    Query.flatMap(first.get(input), (related) => Query.map(second.getAll(toArray(first.cardinality, related)), flatten))
  )
}

/** Goes on from where a relation leads, as from a member through rentals to books. Lists are flattened. */
export const follow: {
  <Mid, C2 extends Cardinality, Out, E2, R2>(
    that: Relation<Mid, C2, Out, E2, R2>
  ): <In, C extends Cardinality, E, R>(
    self: Relation<In, C, Mid, E, R>
  ) => Relation<In, Followed<C, C2>, Out, E | E2, R | R2>
  <In, C extends Cardinality, Mid, E, R, C2 extends Cardinality, Out, E2, R2>(
    self: Relation<In, C, Mid, E, R>,
    that: Relation<NoInfer<Mid>, C2, Out, E2, R2>
  ): Relation<In, Followed<C, C2>, Out, E | E2, R | R2>
} = Function.dual(2, chain)

const getFields = (fields: Fields<unknown>): ((input: unknown) => Query.Query<object, unknown, unknown>) => {
  const chosen = Object.entries(fields).filter(([, relation]) => relation !== undefined)
  return (input) => Query.all(Object.fromEntries(chosen.map(([name, relation]) => [name, relation!.get(input)])))
}

/** Leads from one input along several relations, to a record of their results. */
export const all = <F extends Fields<never>>(
  fields: F
): Relation<InputOf<F>, "one", Results<F>, ErrorOf<F>, Exclude<ServicesOf<F>, QueryRun>> =>
  make("one", getFields(fields as Fields<unknown>))

type Expanded<In, C extends Cardinality, Out, E, R, F> = Relation<
  In,
  C,
  Types.Simplify<Omit<Out, keyof F> & Results<F>>,
  E | ErrorOf<F>,
  R | Exclude<ServicesOf<F>, QueryRun>
>

/**
 * Goes on from where a relation leads, and keeps what is there: each result is a copy with the fields added.
 *
 * ```ts
 * Relation.expand(rentals, { book }) // from a member to many { ...rental, book }
 * ```
 */
export const expand: {
  <F extends Fields<never>>(
    fields: F
  ): <In, C extends Cardinality, Out extends object & InputOf<F>, E, R>(
    self: Relation<In, C, Out, E, R>
  ) => Expanded<In, C, Out, E, R, F>
  <In, C extends Cardinality, Out extends object, E, R, F extends Fields<Out>>(
    self: Relation<In, C, Out, E, R>,
    fields: F
  ): Expanded<In, C, Out, E, R, F>
} = Function.dual(2, (self: Untyped, fields: Fields<unknown>) => {
  const get = getFields(fields)
  // The original is in the cache, so it is copied; with its prototype, so that a class keeps its methods.
  const keep = (kept: object): AnyQuery =>
    Query.map(get(kept), (added) => Object.setPrototypeOf({ ...kept, ...added }, Object.getPrototypeOf(kept)))
  return chain(self, make("one", keep))
})
