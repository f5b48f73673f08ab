/** Takes a value apart, for comparison. */
import { Cause, Chunk, Context, Equal, Exit, HashMap, HashSet, Option, Predicate, Result, Trie } from "effect"
import { isRequest } from "effect/Request"
import { types } from "node:util"
import { classOf, isOpenInstance, storageOf } from "./classes.ts"
import { privateFieldsOf } from "./privateFields.ts"

/** All that an object holds. */
export interface Contents {
  /** Objects of different kinds are never equal. */
  readonly kind: unknown
  readonly fields: ReadonlyMap<PropertyKey, unknown>
  /** Elements in order. */
  readonly items?: ArrayLike<unknown>
  /** Keys and values in no order. A set has only keys. */
  readonly entries?: ReadonlyArray<readonly [unknown, unknown]>
}

const record = (kind: unknown, fields: object, more?: Partial<Contents>): Contents => ({
  kind,
  fields: new Map(Object.entries(fields)),
  ...more
})

const pick = (value: object, keys: ReadonlyArray<string>): object =>
  Object.fromEntries(keys.map((key) => [key, Reflect.get(value, key)]))

const keysOnly = (set: Iterable<unknown>): Contents["entries"] & {} => Array.from(set, (key) => [key, undefined])

/** Their own `Equal` remembers its answers, counts annotations, and cannot see into all that they may hold. */
const ofContainer = (value: unknown): Contents | undefined => {
  if (Option.isOption(value)) return record("Option", pick(value, ["_tag", "value"]))
  if (Result.isResult(value)) return record("Result", pick(value, ["_tag", "success", "failure"]))
  if (Exit.isExit(value)) return record("Exit", pick(value, ["_tag", Exit.isSuccess(value) ? "value" : "cause"]))
  if (Cause.isCause(value)) return record("Cause", { reasons: value.reasons })
  if (Cause.isReason(value)) return record("Reason", pick(value, ["_tag", "error", "defect", "fiberId"]))
  if (Chunk.isChunk(value)) return record("Chunk", {}, { items: [...value] })
  if (HashMap.isHashMap(value)) return record("HashMap", {}, { entries: [...value] })
  if (HashSet.isHashSet(value)) return record("HashSet", {}, { entries: keysOnly(value) })
  if (Context.isContext(value)) return record("Context", {}, { entries: [...value.mapUnsafe] })
  const isTrie = Object.getPrototypeOf(value) === Object.getPrototypeOf(Trie.empty())
  return isTrie ? record("Trie", {}, { entries: [...(value as Trie.Trie<unknown>)] }) : undefined
}

const message = ["url", "headers", "body"]
const request = ["method", "cache", "credentials", "integrity", "keepalive", "mode", "redirect", "referrer"]
const response = ["status", "statusText", "type", "redirected"]

/** These are read through their public side, since their insides hold caches. */
const ofWebType = (value: object, kind: unknown): Contents | undefined => {
  if (kind === "Object" || kind === "Array") return undefined
  const own = Object.fromEntries(Object.entries(value))
  if (value instanceof URL) return record(kind, { ...own, href: value.href })
  if (value instanceof URLSearchParams || value instanceof Headers || value instanceof FormData)
    return record(kind, own, { items: [...value] })
  if (value instanceof Request)
    return record(kind, { ...own, ...pick(value, [...request, "referrerPolicy", ...message]) })
  if (value instanceof Response) return record(kind, { ...own, ...pick(value, [...response, ...message]) })
  return undefined
}

const bytesOf = (value: object): ArrayLike<unknown> | undefined => {
  if (types.isTypedArray(value)) return value
  if (types.isDataView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
  return types.isAnyArrayBuffer(value) ? new Uint8Array(value) : undefined
}

const isError = (value: object): value is Error => value instanceof Error || types.isNativeError(value)

/** Where an error was made is no part of it, nor is the copy of its arguments that Effect hides under a symbol. */
const keysOf = (value: object): ReadonlyArray<PropertyKey> => {
  const keys = Reflect.ownKeys(value)
  if (types.isRegExp(value)) return ["source", "flags", ...keys.filter((key) => key !== "lastIndex")]
  if (!isError(value)) return keys
  const counts = (key: PropertyKey): boolean =>
    typeof key === "symbol" ? Object.prototype.propertyIsEnumerable.call(value, key) : key !== "stack"
  return ["name", "message", "cause", ...keys.filter(counts)]
}

const ofObject = (value: object, kind: unknown): Contents | undefined => {
  const storage = storageOf(value)
  if (storage === "hidden" || value instanceof Blob || value instanceof ReadableStream) return undefined
  const secrets = storage === "private" ? privateFieldsOf(value) : []
  if (secrets === undefined) return undefined
  const fields = new Map(keysOf(value).map((key): [PropertyKey, unknown] => [key, Reflect.get(value, key)]))
  for (const [name, secret] of secrets) {
    // A class and its parent may each have a field of one name.
    let key = name
    while (fields.has(key)) key += "'"
    fields.set(key, secret)
  }
  if (types.isDate(value)) fields.set("getTime()", value.getTime())
  if (types.isBoxedPrimitive(value)) fields.set("valueOf()", value.valueOf())
  if (types.isMap(value)) return { kind, fields, entries: [...value] }
  return types.isSet(value) ? { kind, fields, entries: keysOnly(value) } : { kind, fields }
}

/** "Equal" if the object decides for itself, and undefined if it cannot be seen into. */
export const contentsOf = (value: object): Contents | "Equal" | undefined => {
  if (Equal.isEqual(value) && !isRequest(value)) return ofContainer(value) ?? "Equal"
  if (typeof value === "function") return undefined
  const kind = classOf(value)
  const items = bytesOf(value)
  return items ? record(kind, {}, { items }) : (ofWebType(value, kind) ?? ofObject(value, kind))
}

/** A copy, as deep as is safe, of which `Equal.equals` remembers nothing. What was shared stays shared. */
export const unremembered = <A>(value: A, copies: Map<unknown, unknown>): A => {
  if (!Predicate.isObjectOrArray(value)) return value
  // These find their keys by hash, which a copy of a key may not share.
  if (HashMap.isHashMap(value) || HashSet.isHashSet(value)) return value
  if (copies.has(value)) return copies.get(value) as A
  const kind = classOf(value)
  const copy = (part: unknown): unknown => unremembered(part, copies)
  const keep = <B>(made: B): B => (copies.set(value, made), made)
  if (kind === "Date") return keep(structuredClone(value))
  if (kind === "Map" && types.isMap(value)) {
    const map = keep(new Map())
    for (const [key, item] of value) map.set(copy(key), copy(item))
    return map as A
  }
  if (kind === "Set" && types.isSet(value)) {
    const set = keep(new Set())
    for (const item of value) set.add(copy(item))
    return set as A
  }
  const isOrdinary = isOpenInstance(value) && Object.prototype.toString.call(value) === "[object Object]"
  if (!(kind === "Object" || kind === "Array" || isOrdinary || Option.isOption(value) || Result.isResult(value)))
    return value
  const made = keep(Array.isArray(value) ? [] : Object.create(Object.getPrototypeOf(value)))
  for (const key of Reflect.ownKeys(value)) {
    const field = Object.getOwnPropertyDescriptor(value, key)!
    Object.defineProperty(made, key, "value" in field ? { ...field, value: copy(field.value) } : field)
  }
  return made
}
