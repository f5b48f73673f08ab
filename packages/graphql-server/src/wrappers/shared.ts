import { Effect } from "effect"
import type { GraphQLSchema } from "graphql"
import type { AnyField } from "../internal/versions/types.ts"
import type * as Wrapper from "../Wrapper.ts"

/** What a user's function may return. */
export type MaybeEffect<A, E, R> = A | Effect.Effect<A, E, R>

export const toEffect = <A, E, R>(value: MaybeEffect<A, E, R>): Effect.Effect<A, E, R> =>
  Effect.isEffect(value) ? value : Effect.succeed(value)

export const sum = (values: ReadonlyArray<number>): number => values.reduce((total, value) => total + value, 0)

export const max = (values: ReadonlyArray<number>): number => values.reduce((most, value) => Math.max(most, value), 0)

/** Measures take `__schema` and `__type` as leaves, so that tools work under any limit. Validation bounds their depth. */
export const isMetaField = ({ definition }: Wrapper.SelectedField): boolean => definition.name.startsWith("__")

/** Works something out once for each field of a schema. */
export const perField = <A>(f: (field: Wrapper.SelectedField, schema: GraphQLSchema) => A): typeof f => {
  const known = new WeakMap<AnyField, A>()
  return (field, schema) => {
    if (!known.has(field.definition)) known.set(field.definition, f(field, schema))
    return known.get(field.definition)!
  }
}

export const assertLimit = (name: string, value: number): void => {
  if (!(value >= 0)) throw new RangeError(`${name} must be a number that is not negative, but it is ${value}.`)
}
