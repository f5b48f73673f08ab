/**
 * Schemas of composite types. Each is suspended, so that types may refer to each other in any order, and is cast to
 * the type that the generator wrote beside it, since inference would be circular, and slow for a large schema.
 */
import { Predicate, Schema } from "effect"

/** A Schema of `A` that needs no services. */
export type Codec<A> = Schema.Codec<A, unknown>

const named = <A>(identifier: string, make: () => Schema.Top): Codec<A> =>
  Schema.suspend(() => make().annotate({ identifier })) as unknown as Codec<A>

/** The data of an object type, or an input object. */
export const struct = <A>(name: string, fields: () => Schema.Struct.Fields): Codec<A> =>
  named(name, () => Schema.Struct(fields()))

const hasTypename = Schema.makeFilter((value: unknown) => Predicate.hasProperty(value, "__typename"), {
  expected: "a value with a __typename"
})

/** A union or an interface, whose values say which type they are. */
export const union = <A>(name: string, members: () => ReadonlyArray<Schema.Top>): Codec<A> =>
  named(name, () => Schema.Union(members()).check(hasTypename))

/** An input object with exactly one of its fields. */
export const oneOf = <A>(name: string, fields: () => Schema.Struct.Fields): Codec<A> =>
  named(name, () =>
    Schema.Union(
      Object.entries(fields()).map(([key, field]) => Schema.Struct({ [key]: field })),
      { mode: "oneOf" }
    )
  )
