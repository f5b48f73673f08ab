/** The scalars for Effect's own types. Each reads and writes the decoded value, so such a field needs no resolver. */
import { BigDecimal, DateTime, Duration, Option, Predicate, type SchemaAST } from "effect"
import { type ConstValueNode, GraphQLError, type GraphQLScalarType, Kind, valueFromASTUntyped } from "graphql"
import { takesDigits } from "../../internal/numbers.ts"
import { scalarType } from "../../internal/versions/values.ts"
import { represents, type ScalarOptions } from "../definition/annotations.ts"

interface TextScalar<A> {
  readonly name: string
  readonly description: string
  readonly specifiedByURL?: string
  /** Completes "A <name> must be ...". */
  readonly expected: string
  readonly parse: (text: string) => A | undefined
  readonly format: (value: unknown) => string | undefined
  /** Whether a client may write it as a number too. */
  readonly isNumeric?: boolean
}

const textScalar = <A>({ expected, parse, format, isNumeric, ...config }: TextScalar<A>): GraphQLScalarType => {
  const read = (text: unknown): A => {
    const value = typeof text === "string" ? parse(text) : undefined
    if (value === undefined) throw new GraphQLError(`A ${config.name} must be ${expected}.`)
    return value
  }
  return scalarType({
    ...config,
    extensions: isNumeric ? takesDigits : undefined,
    // A string is the encoded form, in which defaults and the arguments of directives come.
    coerceOutputValue: (value) => {
      const text = format(typeof value === "string" ? read(value) : value)
      if (text === undefined) throw new GraphQLError(`${config.name} cannot represent this value.`)
      return text
    },
    // A number beyond the safe integers has lost digits on its way through JSON.
    coerceInputValue: (value) =>
      read(
        isNumeric && typeof value === "number" && Math.abs(value) <= Number.MAX_SAFE_INTEGER ? String(value) : value
      ),
    coerceInputLiteral: (node) =>
      read(
        node.kind === Kind.STRING || (isNumeric && (node.kind === Kind.INT || node.kind === Kind.FLOAT))
          ? node.value
          : undefined
      )
  })
}

/** Whether `YYYY-MM-DD` is a day of the calendar. `Date` alone takes the 30th of February for a day in March. */
export const isCalendarDate = (text: string): boolean => {
  const date = new Date(text)
  return /^\d{4}-\d\d-\d\d$/.test(text) && !Number.isNaN(date.getTime()) && date.toISOString().startsWith(text)
}

const rfc3339 = /^(.{10})T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z|[+-](?:[01]\d|2[0-3]):[0-5]\d)$/i

/** RFC 3339 writes only the years 0000 to 9999. */
const writable = (date: Date): Date | undefined =>
  date.getUTCFullYear() >= 0 && date.getUTCFullYear() <= 9999 ? date : undefined

const dateTime = textScalar({
  name: "DateTime",
  description: "An instant, as an RFC 3339 string.",
  specifiedByURL: "https://scalars.graphql.org/andimarek/date-time",
  expected: 'a date and a time with an offset, such as "2030-01-31T12:00:00Z"',
  parse: (text) => (isCalendarDate(rfc3339.exec(text)?.[1] ?? "") ? writable(new Date(text)) : undefined),
  format: (value) => {
    const date = DateTime.isDateTime(value) ? DateTime.toDateUtc(value) : value
    return date instanceof Date ? writable(date)?.toISOString() : undefined
  }
})

const url = textScalar({
  name: "URL",
  description: "An absolute URL.",
  specifiedByURL: "https://url.spec.whatwg.org/",
  expected: 'absolute, such as "https://example.com/"',
  parse: (text) => (URL.canParse(text) ? new URL(text) : undefined),
  format: (value) => (value instanceof URL ? value.href : undefined)
})

// Both bound their digits, because the work of parsing and of arithmetic grows faster than the text.
const bigInt = textScalar({
  name: "BigInt",
  description: "An integer of any size, as a string.",
  expected: 'a string of up to 1,000 digits, such as "-12"',
  isNumeric: true,
  parse: (text) => (/^-?\d{1,1000}$/.test(text) ? BigInt(text) : undefined),
  format: (value) => (Predicate.isBigInt(value) ? String(value) : undefined)
})

const decimalText = /^-?\d{1,1000}(?:\.\d{1,1000})?(?:e[+-]?\d{1,3})?$/i

/** In plain digits, unless there would be more than are read back. Effect's own form changes with the value. */
const formatDecimal = (decimal: BigDecimal.BigDecimal): string => {
  const { value, scale } = BigDecimal.normalize(decimal)
  const sign = value < 0n ? "-" : ""
  const digits = String(value).slice(sign.length)
  if (scale > 1000 || digits.length - scale > 1000) return BigDecimal.toExponential(decimal)
  if (scale <= 0) return sign + digits + "0".repeat(-scale)
  const padded = digits.padStart(scale + 1, "0")
  return `${sign}${padded.slice(0, -scale)}.${padded.slice(-scale)}`
}

const bigDecimal = textScalar({
  name: "BigDecimal",
  description: "An exact decimal number, as a string.",
  expected: 'a decimal number of up to 1,000 digits on each side, such as "-12.50"',
  isNumeric: true,
  parse: (text) => (decimalText.test(text) ? Option.getOrUndefined(BigDecimal.fromString(text)) : undefined),
  format: (value) => (BigDecimal.isBigDecimal(value) ? formatDecimal(value) : undefined)
})

const duration = textScalar({
  name: "Duration",
  description: "A length of time, as an ISO 8601 duration.",
  expected: 'an ISO 8601 duration without years or months, such as "PT1H30M"',
  parse: (text) => Option.getOrUndefined(Duration.fromIso(text)),
  format: (value) => (Duration.isDuration(value) ? Option.getOrUndefined(Duration.formatIso(value)) : undefined)
})

/** A scalar for a decoded type, with the way from what it reads to that type. */
export interface KnownScalar {
  readonly type: GraphQLScalarType
  readonly toDecoded?: (value: never) => unknown
}

/** The scalar for a node's decoded type, whatever its encoding. */
export const knownScalar = (ast: SchemaAST.AST): KnownScalar | undefined => {
  if (ast._tag === "BigInt") return { type: bigInt }
  if (ast._tag !== "Declaration") return undefined
  if (represents(ast, "DateTimeUtc")) return { type: dateTime, toDecoded: DateTime.fromDateUnsafe }
  const found = Object.entries({ Date: dateTime, URL: url, BigDecimal: bigDecimal, Duration: duration }).find(
    ([name]) => represents(ast, name)
  )
  return found && { type: found[1] }
}

/** A literal as `JSON.parse` would give it. graphql-js's own objects have no prototype. */
export const jsonOfLiteral = (node: ConstValueNode): unknown => {
  if (node.kind === Kind.LIST) return node.values.map(jsonOfLiteral)
  if (node.kind !== Kind.OBJECT) return valueFromASTUntyped(node)
  return Object.fromEntries(node.fields.map(({ name, value }) => [name.value, jsonOfLiteral(value)]))
}

/** A scalar that lets any JSON through, for a Schema to decode. */
export const jsonScalar = (
  config: ScalarOptions & { readonly extensions: Record<string, unknown> }
): GraphQLScalarType =>
  scalarType({
    ...config,
    coerceInputValue: (value) => value,
    coerceInputLiteral: jsonOfLiteral
  })

export const json: ScalarOptions = {
  name: "JSON",
  description: "Any JSON value.",
  specifiedByURL: "https://www.rfc-editor.org/rfc/rfc8259"
}
export const uuid: ScalarOptions = {
  name: "UUID",
  description: "A universally unique identifier.",
  specifiedByURL: "https://www.rfc-editor.org/rfc/rfc9562"
}
