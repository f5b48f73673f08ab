/** Finds the keys that would pass for having no row, although one came under another type or spelling. */
import * as Formatter from "effect/Formatter"
import * as Function from "effect/Function"
import * as Predicate from "effect/Predicate"
import type { Family } from "../batching/source.ts"
import { isOpaqueKey } from "../keys/identity.ts"
import { foldSpelling, foldUuid, isUuid, looseText, typesByPath, typeText } from "../keys/likeness.ts"

/** A row whose key is none of those that were asked for. */
export interface Stray {
  readonly key: unknown
  readonly row: unknown
}

/** The fault for a key, if it has one. */
export type Diagnosis = (key: unknown, hasRow: boolean) => Error | undefined

const advice = 'Make "key" give what is asked for, or give the source a "normalize" that says which keys are the same.'

const wrongSpelling = (name: string, asked: unknown, given: unknown): Error =>
  new TypeError(
    `"${name}" was asked for the key ${Formatter.format(asked)}, but the key of a row is ${Formatter.format(given)}, which differs only in type or spelling. ${advice}`
  )

const wrongType = (name: string, asked: unknown, { key, row }: Stray): Error => {
  const properties = Predicate.isObject(row) ? ` The row has ${Object.keys(row).join(", ")}.` : ""
  return new TypeError(
    `"${name}" was asked for keys of the type ${typeText(asked)}, but the key of a row has the type ${typeText(key)}.${properties}`
  )
}

const opaque = (name: string): Error =>
  new TypeError(
    `"${name}" cannot match its rows to its keys, because a key has private state that cannot be compared. Use plain data as the key, or implement Equal and Hash in its class.`
  )

/** Judges the keys that were `asked` by the rows that matched none of them. */
export const diagnoseStrays = (
  { name, normalize }: Family,
  asked: ReadonlyArray<unknown>,
  strays: ReadonlyArray<Stray>
): Diagnosis => {
  // A source that normalizes its keys has said which spellings are the same.
  const fold = normalize === undefined ? foldSpelling : Function.identity
  const alike = new Map(strays.map((stray) => [looseText(stray.key, fold), stray]))
  const types = new Map<string, Set<string>>()
  for (const [path, type] of asked.flatMap((key) => typesByPath(key))) {
    if (type !== "undefined") types.set(path, (types.get(path) ?? new Set<string>()).add(type))
  }
  const isOfOtherType = ({ key }: Stray): boolean =>
    typesByPath(key).some(([path, type]) => types.get(path)?.has(type) === false)
  const misfit = strays.find(isOfOtherType)
  const hasOpaque = strays.some(({ key }) => isOpaqueKey(key))
  return (key, hasRow) => {
    if (hasOpaque || isOpaqueKey(key)) return hasRow ? undefined : opaque(name)
    const twin = alike.get(looseText(key, fold))
    if (twin !== undefined) return isOfOtherType(twin) ? wrongType(name, key, twin) : wrongSpelling(name, key, twin.key)
    return hasRow || misfit === undefined ? undefined : wrongType(name, key, misfit)
  }
}

/**
 * Judges keys without a row by those that have one. Two spellings of other text may well be two keys, of which one
 * does not exist, but two of a UUID are one.
 */
export const diagnoseUuids = (
  { name, normalize }: Family,
  answered: () => ReadonlyArray<unknown>
): ((key: unknown) => Error | undefined) => {
  let alike: Map<string, unknown> | undefined
  return (key) => {
    if (normalize !== undefined || !(typeof key === "string" ? isUuid(key) : typeof key === "object")) return undefined
    alike ??= new Map(answered().map((other) => [looseText(other, foldUuid), other]))
    const twin = alike.get(looseText(key, foldUuid))
    const isTwin = twin !== undefined && looseText(twin, Function.identity) !== looseText(key, Function.identity)
    return isTwin ? wrongSpelling(name, key, twin) : undefined
  }
}
