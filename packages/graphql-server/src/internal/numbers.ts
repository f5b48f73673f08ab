/**
 * `JSON.parse` rounds a long number to the nearest double. That is right for a `Float`, but it makes another `ID` or
 * another amount. So the text of each number that may have lost digits is kept aside, for the types that need it.
 */
import * as G from "graphql"
import { isContainer } from "./sizeOfValue.ts"

/** A double holds any 15 digits, unless the exponent is far out. */
const mayLoseDigits = /\d[\d.]{15}|\d[eE]-\d{3}/

/** By the object or array that holds the number, and then by its key. */
const texts = new WeakMap<object, Map<string, string>>()

function noteText(this: object, key: string, value: unknown, context?: { readonly source?: string }): unknown {
  const text = typeof value === "number" ? context?.source : undefined
  if (text !== undefined && mayLoseDigits.test(text)) texts.set(this, (texts.get(this) ?? new Map()).set(key, text))
  return value
}

/** The reviver to parse a text with. Nearly every text needs none. */
export const reviverFor = (text: string): typeof noteText | undefined =>
  mayLoseDigits.test(text) ? noteText : undefined

const isUnsafe = (value: unknown): boolean => typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER

/** Whether a value, whose nesting has been checked, holds a number that may not be what was written. */
export const holdsLongNumber = (value: unknown): boolean =>
  isContainer(value) ? texts.has(value) || Object.values(value).some(holdsLongNumber) : isUnsafe(value)

/** Set in the `extensions` of a scalar that reads a number from its text. */
export const takesDigits: { readonly sycorax: { readonly takesDigits: true } } = { sycorax: { takesDigits: true } }

const exactLeaf = (holder: object, key: string, type: G.GraphQLNamedType): unknown => {
  const value: unknown = Reflect.get(holder, key)
  const text = typeof value === "number" ? texts.get(holder)?.get(key) : undefined
  if (type !== G.GraphQLID)
    return (type.extensions as Partial<typeof takesDigits>).sycorax?.takesDigits ? (text ?? value) : value
  if (text !== undefined && /^-?\d+$/.test(text)) return text
  if (text === undefined && !isUnsafe(value)) return value
  throw new G.GraphQLError(`The ID ${text ?? value} cannot be read exactly as a number. Send it as a string.`, {
    extensions: { code: "BAD_USER_INPUT" }
  })
}

/** The value at a key, with the digits that were written wherever its type needs them. It throws if they are lost. */
const exactAt = (holder: object, key: string, type: G.GraphQLInputType): unknown => {
  const value: unknown = Reflect.get(holder, key)
  const nullable = G.getNullableType(type)
  if (G.isListType(nullable)) {
    return Array.isArray(value)
      ? value.map((_, index) => exactAt(value, String(index), nullable.ofType))
      : exactAt(holder, key, nullable.ofType)
  }
  if (!G.isInputObjectType(nullable)) return exactLeaf(holder, key, nullable)
  return isContainer(value) && !Array.isArray(value)
    ? exactFields(value, (name) => nullable.getFields()[name]?.type)
    : value
}

/** The same for each key of an object. One without a type is left for GraphQL to refuse or to pass over. */
export const exactFields = (
  value: object,
  typeOf: (name: string) => G.GraphQLInputType | undefined
): Record<string, unknown> =>
  Object.fromEntries(
    Object.entries(value).map(([name, inner]) => {
      const type = typeOf(name)
      return [name, type === undefined ? inner : exactAt(value, name, type)]
    })
  )
