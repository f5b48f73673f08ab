import { DateTime } from "effect"
import { GraphQLError, GraphQLScalarType, Kind } from "graphql"

const rfc3339 = /^(\d{4}-\d\d-\d\d)T(?:[01]\d|2[0-3]):\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)$/i

const parse = (value: unknown): Date => {
  const match = typeof value === "string" ? rfc3339.exec(value) : null
  if (match !== null) {
    const date = new Date(match[0])
    // `Date` takes the 30th of February for a day in March.
    if (!Number.isNaN(date.getTime()) && new Date(match[1]).toISOString().startsWith(match[1])) return date
  }
  throw new GraphQLError('A DateTime must be a date and a time with an offset, such as "2030-01-31T12:00:00Z".')
}

/** An instant. It writes both `Date` and Effect's `DateTime`, so that such a field needs no resolver. */
export const GraphQLDateTime: GraphQLScalarType<Date, string> = new GraphQLScalarType({
  name: "DateTime",
  description: "An instant, as an RFC 3339 string.",
  specifiedByURL: "https://scalars.graphql.org/andimarek/date-time",
  coerceOutputValue: (value) => {
    if (value instanceof Date) return value.toISOString()
    if (DateTime.isDateTime(value)) return DateTime.formatIso(value)
    throw new GraphQLError("DateTime cannot represent a value that is neither a Date nor a DateTime.")
  },
  coerceInputValue: parse,
  coerceInputLiteral: (node) => parse(node.kind === Kind.STRING ? node.value : undefined)
})
