/** Values on their way to the server and back. Types are given as GraphQL writes them, such as `[Int!]`. */
import * as Formatter from "effect/Formatter"
import * as GraphQLClientError from "effect/graphql/GraphQLClientError"
import * as Predicate from "effect/Predicate"
import * as Result from "effect/Result"
import * as Schema from "effect/Schema"
import { isFile, mapFiles } from "./files.ts"
import type { Path, Unknown } from "./selection.ts"

/** A scalar that passes as it is: one of the specification's, or `Upload`. */
export interface BuiltIn {
  readonly expected: string
  readonly is: (value: unknown) => boolean
}

/** A custom scalar. Without a Schema, it passes as its JSON. */
export interface Scalar {
  readonly schema?: () => Schema.Codec<unknown, unknown>
}

/** An enum. */
export interface Enum {
  readonly values: ReadonlyArray<string>
}

/** An input object. */
export interface InputObject {
  readonly fields: () => Signature
}

export type Leaf = BuiltIn | Scalar | Enum

interface Input {
  readonly type: string
  readonly named: Leaf | InputObject
  /** The JSON of the default of a non-null argument, whose variable cannot go without a value. */
  readonly default?: string
}

/** The type of each argument or input field. */
export type Signature = Readonly<Record<string, Input>>

export interface Arguments {
  /** For messages. */
  readonly owner: string
  readonly signature: Signature
  readonly given: Readonly<Record<string, unknown>>
}

const show = (value: unknown): string => Formatter.format(value).slice(0, 200)

export const undecodable = (path: Path, reason: string): GraphQLClientError.DecodeError =>
  new GraphQLClientError.DecodeError({ description: `At ${["data", ...path].join(".")}: ${reason}` })

export const unencodable = (path: Path, reason: string): GraphQLClientError.EncodeError =>
  new GraphQLClientError.EncodeError({ description: `At ${path.join(".")}: ${reason}` })

export const unexpected = (expected: string, value: unknown): string => `expected ${expected}, but got ${show(value)}.`

/** Applies `f` to each named value within the lists and nulls of a type. */
export const through = (
  type: string,
  value: unknown,
  path: Path,
  error: (path: Path, reason: string) => Error,
  f: (value: unknown, path: Path) => unknown
): unknown => {
  const isNonNull = type.endsWith("!")
  if (value === null && !isNonNull) return null
  if (value === null || value === undefined) throw error(path, unexpected(type, value))
  if (!type.startsWith("[")) return f(value, path)
  if (!Array.isArray(value)) throw error(path, unexpected(type, value))
  return Array.from(value, (item, i) => through(type.slice(1, isNonNull ? -2 : -1), item, [...path, i], error, f))
}

const jsonCodecs = new WeakMap<Scalar, Schema.Codec<unknown, unknown>>()

const jsonCodecOf = (scalar: Scalar): Schema.Codec<unknown, unknown> => {
  if (!jsonCodecs.has(scalar)) jsonCodecs.set(scalar, Schema.toCodecJson(scalar.schema?.() ?? Schema.Json))
  return jsonCodecs.get(scalar)!
}

export const decodeLeaf = (leaf: Leaf, value: unknown, path: Path): unknown => {
  if ("is" in leaf) {
    if (leaf.is(value)) return value
    throw undecodable(path, unexpected(leaf.expected, value))
  }
  if ("values" in leaf) {
    if (typeof value !== "string") throw undecodable(path, unexpected("an enum value", value))
    return leaf.values.includes(value) ? value : ({ _tag: "Unknown", name: value } satisfies Unknown)
  }
  return Result.getOrThrowWith(Schema.decodeUnknownResult(jsonCodecOf(leaf))(value), ({ message }) =>
    undecodable(path, message)
  )
}

/** An enum value, which a literal has without quotes. */
class Bare {
  readonly name: string

  constructor(name: string) {
    this.name = name
  }
}

export interface Encoding {
  readonly dropNullInputFields?: boolean | undefined
  /** Keeps enum values apart from strings, for `toLiteral`. */
  readonly forLiteral?: boolean | undefined
}

/** The given fields, each with its type. Undefined means absent. */
export const present = (
  signature: Signature,
  given: Readonly<Record<string, unknown>>,
  path: Path
): Array<readonly [string, unknown]> => {
  const entries = Object.entries(given).filter(([, value]) => value !== undefined)
  const stray = entries.find(([name]) => !Object.hasOwn(signature, name))
  if (stray !== undefined) throw unencodable(path, `there is no input ${show(stray[0])}.`)
  return entries
}

/** Leaves out the undefined keys of plain objects, as `JSON.stringify` does. A circle is left for the Schema to refuse. */
const withoutUndefined = (value: unknown, above: ReadonlyArray<unknown> = []): unknown => {
  if (!Predicate.isObjectOrArray(value) || above.includes(value)) return value
  const inner = (item: unknown): unknown => withoutUndefined(item, [...above, value])
  if (Array.isArray(value)) return value.map(inner)
  if (![Object.prototype, null].includes(Object.getPrototypeOf(value))) return value
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, item]) => (item === undefined ? [] : [[key, inner(item)]]))
  )
}

const encodeScalar = (scalar: Scalar, value: unknown, path: Path): unknown => {
  const toJson = Schema.encodeUnknownResult(jsonCodecOf(scalar))
  // A Schema may have a use for an undefined key, so it sees the value as it is first.
  const encoded = Result.orElse(toJson(value), () => toJson(withoutUndefined(value)))
  return Result.getOrThrowWith(encoded, ({ message }) => unencodable(path, message))
}

export const encode = ({ type, named }: Input, given: unknown, at: Path, encoding: Encoding): unknown =>
  through(type, given, at, unencodable, (value, path) => {
    if ("is" in named) {
      if (named.is(value)) return value
      throw unencodable(path, unexpected(named.expected, value))
    }
    if ("values" in named) {
      if (typeof value === "string" && named.values.includes(value))
        return encoding.forLiteral ? new Bare(value) : value
      throw unencodable(path, unexpected(`one of ${named.values.join(", ")}`, value))
    }
    if (!("fields" in named)) return encodeScalar(named, value, path)
    if (!Predicate.isObject(value)) throw unencodable(path, unexpected("an object", value))
    const signature = named.fields()
    const kept = present(signature, value, path).filter(([, field]) => field !== null || !encoding.dropNullInputFields)
    return Object.fromEntries(
      kept.map(([name, field]) => [name, encode(signature[name], field, [...path, name], encoding)])
    )
  })

const fileIds = new WeakMap<Blob, symbol>()

/** The content of a file cannot be read at once, so it equals only itself. */
const idOf = (file: Blob): symbol => fileIds.get(file) ?? fileIds.set(file, Symbol()).get(file)!

/**
 * Arguments as `Equal` should see them: encoded, since a user's class may hide what tells two values apart.
 * Those that cannot be encoded equal no others.
 */
export const comparable = ({ signature, given }: Arguments): unknown => {
  try {
    const values = present(signature, given, []).map(([name, value]) => [name, encode(signature[name], value, [], {})])
    // A key that is undefined still has its variable in the text.
    return [Object.keys(given).toSorted(), mapFiles(Object.fromEntries(values), "", idOf)]
  } catch {
    return Symbol()
  }
}

export const isName = (text: string): boolean => /^[A-Za-z_]\w*$/.test(text)

/** Undefined for what GraphQL has no literal of: a file, a key that is no name, or half of a surrogate pair. */
export const toLiteral = (value: unknown): string | undefined => {
  if (value instanceof Bare) return value.name
  if (isFile(value)) return undefined
  if (typeof value === "string" && /\p{Surrogate}/u.test(value)) return undefined
  // JSON's escapes are GraphQL's too.
  if (!Predicate.isObjectOrArray(value)) return JSON.stringify(value)
  const parts = Object.entries(value).map(([key, item]) => {
    const literal = toLiteral(item)
    if (Array.isArray(value)) return literal
    return literal !== undefined && isName(key) ? `${key}: ${literal}` : undefined
  })
  if (parts.includes(undefined)) return undefined
  return Array.isArray(value) ? `[${parts.join(", ")}]` : `{${parts.join(", ")}}`
}
