/** Schemas that are scalars in GraphQL. Dates, URLs, big numbers, durations, UUIDs and `Schema.Json` are so already. */
import { Schema } from "effect"
import { type ScalarOptions, toRecord } from "./schema/definition/annotations.ts"
import { isCalendarDate } from "./schema/derive/scalars.ts"

export type { ScalarOptions as Options } from "./schema/definition/annotations.ts"

/** Shows a Schema of strings or integers as GraphQL's `ID`. Resolvers still see its decoded type. */
export const id = <S extends Schema.Top & { readonly Encoded: string | number }>(schema: S): S["Rebuild"] =>
  schema.annotate(toRecord({ id: true }))

/** A string that is shown as GraphQL's `ID`. */
export const ID: Schema.String = id(Schema.String)

/**
 * Makes a custom scalar of any Schema. It travels as the Schema's JSON form, and reaches resolvers decoded.
 *
 * ```ts
 * const Point = Scalar.make(Schema.Tuple([Schema.Finite, Schema.Finite]), { name: "Point" })
 * ```
 */
export const make = <S extends Schema.Constraint>(
  schema: S,
  options: ScalarOptions
): Schema.Codec<S["Type"], Schema.Json, S["DecodingServices"], S["EncodingServices"]> =>
  Schema.toCodecJson(schema).annotate(toRecord({ scalar: options }))

/** A day of the calendar as `YYYY-MM-DD`, with no time and no zone: the scalar `Date`. */
export const CalendarDate: Schema.Codec<string, Schema.Json> = make(
  Schema.String.check(Schema.makeFilter(isCalendarDate, { expected: 'a date such as "2030-01-31"' })),
  {
    name: "Date",
    description: "A day of the calendar, as YYYY-MM-DD.",
    specifiedByURL: "https://scalars.graphql.org/andimarek/local-date"
  }
)
