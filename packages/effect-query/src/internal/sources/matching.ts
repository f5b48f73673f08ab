/** Gives each key of a call its part of the rows. */
import * as Cause from "effect/Cause"
import * as Equal from "effect/Equal"
import * as Function from "effect/Function"
import { type Family, missing, type Slot } from "../batching/source.ts"
import { arrayOf } from "../collections/arrays.ts"
import { KeyMap } from "../collections/keyMap.ts"
import { isObjectKey, isOpaqueKey } from "../keys/identity.ts"
import { looseText } from "../keys/likeness.ts"
import { type Diagnosis, diagnoseStrays, diagnoseUuids, type Stray } from "./mismatches.ts"

/** `keys` is the array that the load was given. */
export type Match = (
  slots: ReadonlyArray<Slot>,
  rows: ReadonlyArray<unknown>,
  family: Family,
  keys: ReadonlyArray<unknown>
) => void

type KeyOf = (row: never) => unknown

/** The position of each key among the slots. Equal keys, which an uncached query may ask for, have that of the first. */
class Positions {
  private readonly slots: ReadonlyArray<Slot>
  private readonly exact = new KeyMap<number>(true)
  private alike: Map<string, number> | undefined = undefined

  constructor(slots: ReadonlyArray<Slot>) {
    this.slots = slots
    for (let i = slots.length - 1; i >= 0; i--) this.exact.set(slots[i].key, i)
  }

  ofSlot(index: number): number {
    return this.exact.get(this.slots[index].key) ?? index
  }

  ofRow(key: unknown): number | undefined {
    return this.exact.get(key) ?? (isObjectKey(key) && !isOpaqueKey(key) ? this.ofOtherClass(key) : undefined)
  }

  /** A row may give as a plain object what was asked for as an instance, if `Equal` sees no difference. */
  private ofOtherClass(key: object): number | undefined {
    this.alike ??= new Map(this.slots.map((slot, i) => [looseText(slot.key, Function.identity), this.ofSlot(i)]))
    const position = this.alike.get(looseText(key, Function.identity))
    const asked = position === undefined ? undefined : this.slots[position].key
    const isOtherClass = isObjectKey(asked) && Object.getPrototypeOf(asked) !== Object.getPrototypeOf(key)
    return isOtherClass && Equal.equals(asked, key) ? position : undefined
  }
}

const match = (
  slots: ReadonlyArray<Slot>,
  rows: ReadonlyArray<unknown>,
  family: Family,
  keyOf: KeyOf,
  isGrouped: boolean
): void => {
  const positions = new Positions(slots)
  const found: Array<unknown> = new Array(slots.length).fill(missing)
  const strays: Array<Stray> = []
  let lastKey: unknown = missing
  let position: number | undefined
  for (const row of rows) {
    const key = keyOf(row as never)
    // An object may be one that `keyOf` fills anew for each row.
    if (key !== lastKey || typeof key === "object") position = positions.ofRow((lastKey = key))
    if (position === undefined) {
      if (key !== null) strays.push({ key, row })
    } else if (found[position] === missing) found[position] = isGrouped ? arrayOf(row) : row
    else if (isGrouped) (found[position] as Array<unknown>).push(row)
  }

  const keys = (): Array<unknown> => slots.map((slot) => slot.key)
  const byUuids = diagnoseUuids(family, () => keys().filter((_, i) => found[i] !== missing))
  let byStrays: Diagnosis | undefined
  for (let i = 0; i < slots.length; i++) {
    const value = found[i] === missing ? found[positions.ofSlot(i)] : found[i]
    const hasRow = value !== missing
    let fault: Error | undefined
    // A group that has rows may still lack some.
    if (strays.length > 0 && (isGrouped || !hasRow))
      fault = (byStrays ??= diagnoseStrays(family, keys(), strays))(slots[i].key, hasRow)
    if (!hasRow) fault ??= byUuids(slots[i].key)
    if (fault !== undefined) slots[i].fail(Cause.die(fault))
    else slots[i].succeed(hasRow || !isGrouped ? value : [])
  }
}

export const matchByKey =
  (keyOf: KeyOf): Match =>
  (slots, rows, family) => {
    // Rows often come in the order of the keys, and then no index is needed.
    let position = 0
    for (; position < slots.length && position < rows.length; position++) {
      if (keyOf(rows[position] as never) !== slots[position].key) break
      slots[position].succeed(rows[position])
    }
    if (position < slots.length) match(slots, rows, family, keyOf, false)
  }

export const matchGrouped =
  (keyOf: KeyOf): Match =>
  (slots, rows, family) =>
    match(slots, rows, family, keyOf, true)

const areKeysOf = (slots: ReadonlyArray<Slot>, keys: ReadonlyArray<unknown>): boolean => {
  for (let i = 0; i < slots.length; i++) if (slots[i].key !== keys[i] && !Object.is(slots[i].key, keys[i])) return false
  return keys.length === slots.length
}

export const matchOrdered: Match = (slots, rows, { name }, keys) => {
  // Nothing tells whether the results follow the old order or the new one.
  if (!areKeysOf(slots, keys)) {
    throw new TypeError(
      `The load of "${name}" changed its array of keys, so its results cannot be matched by position. Sort a copy, and give the results in the order of the keys.`
    )
  }
  if (rows.length !== slots.length) {
    throw new RangeError(
      `The load of "${name}" must give one result for each key, but it gave ${rows.length} for ${slots.length}.`
    )
  }
  for (let i = 0; i < slots.length; i++) slots[i].succeed(rows[i] === undefined ? missing : rows[i])
}

/** The keys with each opaque one only once, as the cache leaves every other. A repeat could double a group's rows. */
export const withoutOpaqueRepeats = (keys: Array<unknown>): Array<unknown> => {
  if (!keys.some((key) => typeof key === "object" && isOpaqueKey(key))) return keys
  const seen = new KeyMap<true>(true)
  return keys.filter((key) => seen.get(key) === undefined && (seen.set(key, true), true))
}
