/** Default values, compared by what they mean, however they are spelled and whichever graphql holds them. */
import * as Predicate from "effect/Predicate"
import * as G from "graphql"

export type Input = G.GraphQLArgument | G.GraphQLInputField

/** Only graphql 17 has `default`. Both versions have `defaultValue`, which is the value that a resolver gets. */
interface WithDefault {
  readonly default?: { readonly literal?: G.ConstValueNode | undefined; readonly value?: unknown } | undefined
}

const serialize = (value: unknown, wrapped: G.GraphQLInputType): unknown => {
  const type = G.getNullableType(wrapped)
  if (value === undefined || value === null) return value
  if (G.isListType(type)) return (Array.isArray(value) ? value : [value]).map((item) => serialize(item, type.ofType))
  if (G.isLeafType(type)) return type.serialize(value)
  const fields = Object.values(type.getFields()).filter(({ name }) => Object.hasOwn(value, name))
  return Object.fromEntries(fields.map(({ name, type }) => [name, serialize(Reflect.get(value, name), type)]))
}

/** The default as a client would send it in a variable, or `undefined` if there is none. */
const defaultOf = (input: Input): unknown => {
  const declared = (input as WithDefault).default
  const literal = declared ? declared.literal : input.astNode?.defaultValue
  if (literal) return G.valueFromASTUntyped(literal)
  return declared ? declared.value : serialize(input.defaultValue, input.type)
}

const printObject = (entries: ReadonlyArray<readonly [string, string | undefined]>): string => {
  const fields = entries.flatMap(([name, text]) => (text === undefined ? [] : [`${name}: ${text}`]))
  return fields.length === 0 ? "{}" : `{ ${fields.toSorted().join(", ")} }`
}

const printUntyped = (value: unknown): string => {
  if (Array.isArray(value)) return `[${value.map(printUntyped).join(", ")}]`
  if (!Predicate.isObject(value)) return typeof value === "string" ? JSON.stringify(value) : String(value)
  return printObject(Object.entries(value).map(([name, member]) => [name, printUntyped(member)]))
}

/**
 * One spelling for each value. With `filling`, fields that are left out show their own defaults; it lists those that
 * are being filled in, since a default may lead back to itself.
 */
const print = (value: unknown, wrapped: G.GraphQLInputType, filling?: ReadonlyArray<Input>): string | undefined => {
  const type = G.getNullableType(wrapped)
  if (value === undefined) return undefined
  if (value === null) return "null"
  if (G.isListType(type)) {
    return `[${(Array.isArray(value) ? value : [value]).map((item) => print(item, type.ofType, filling)).join(", ")}]`
  }
  if (G.isEnumType(type) || (type.name === "ID" && /^-?(0|[1-9]\d*)$/.test(String(value)))) return String(value)
  if (G.isScalarType(type) || !Predicate.isObject(value)) return printUntyped(value)
  const printField = (field: G.GraphQLInputField): string | undefined => {
    if (Object.hasOwn(value, field.name)) return print(value[field.name], field.type, filling)
    return filling && !filling.includes(field) ? print(defaultOf(field), field.type, [...filling, field]) : undefined
  }
  return printObject(Object.values(type.getFields()).map((field) => [field.name, printField(field)]))
}

/** The default as a GraphQL literal, or `undefined` if there is none. */
export const printDefault = (input: Input): string | undefined => print(defaultOf(input), input.type)

/**
 * Introspection on graphql 16 fills in the defaults of an input object's fields, so `{}` may come back as `{ a: 1 }`.
 * Two defaults are therefore the same if they are so either as written or when filled in.
 */
export const haveSameDefault = (old: Input, current: Input): boolean =>
  printDefault(old) === printDefault(current) ||
  print(defaultOf(old), old.type, []) === print(defaultOf(current), current.type, [])
