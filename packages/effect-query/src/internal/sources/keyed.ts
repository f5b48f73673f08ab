import { Cause, Effect, Exit, Formatter, Predicate } from "effect"
import { type Family, missing, type Slot, slotsOf, type Source } from "../batching/source.ts"
import { arrayOf } from "../collections/arrays.ts"
import { KeyMap } from "../collections/keyMap.ts"
import { type AnyEffect, MapValue, OnExit, suspend } from "../evaluation/node.ts"
import { AwaitPromise } from "../evaluation/task.ts"

export interface Naming {
  readonly name: string
  readonly ignoreServices?: ReadonlyArray<{ readonly key: string }> | undefined
}

export const familyOf = ({ name, ignoreServices = [] }: Naming): Family => ({
  name,
  ignoredServices: ignoreServices.map((service) => service.key),
  isMemo: false
})

const toEffect = (result: unknown): AnyEffect =>
  Effect.isEffect(result) ? result : Predicate.isPromiseLike(result) ? new AwaitPromise(result) : Exit.succeed(result)

/** Calls a user's `load`, whatever it returns. A signal is costly, so one that declares no use for it gets none. */
export const callLoad = <Input>(load: (input: Input, signal: AbortSignal) => unknown, input: Input): AnyEffect =>
  suspend(() => {
    if (load.length === 1) return toEffect((load as (input: Input) => unknown)(input))
    const controller = new AbortController()
    const loading = suspend(() => toEffect(load(input, controller.signal)))
    return new OnExit(loading, (exit) => {
      if (Exit.isFailure(exit) && Cause.hasInterrupts(exit.cause)) controller.abort()
      return Exit.void
    })
  })

/** Gives each slot its part of the rows. */
export type Match = (slots: ReadonlyArray<Slot>, rows: ReadonlyArray<unknown>, name: string) => void

/** A source that loads all the keys of a call at once. It only reads, so the order of stages is of no concern. */
export const keyedSource = (
  naming: Naming,
  load: (keys: never, signal: AbortSignal) => unknown,
  match: Match
): Source => ({
  family: familyOf(naming),
  piecemeal: false,
  execute: (call) => {
    const slots = slotsOf(call)
    const keys = slots.map((slot) => slot.key)
    return new MapValue(callLoad(load, keys as never), (rows: unknown) => {
      if (!Array.isArray(rows)) {
        throw new TypeError(`The load of "${naming.name}" must give an array, but it gave ${Formatter.format(rows)}.`)
      }
      match(slots, rows, naming.name)
    })
  }
})

/** Keys of another type, such as "1" for 1 or a column that is not there, would look like rows that do not exist. */
const checkKeyType = (slots: ReadonlyArray<Slot>, row: unknown, key: unknown, name: string): void => {
  if (key === null || slots.some((slot) => typeof slot.key === typeof key)) return
  const properties = Predicate.isObject(row) ? ` The row has ${Object.keys(row).join(", ")}.` : ""
  throw new TypeError(
    `"${name}" was asked for keys of the type ${typeof slots[0].key}, but the key of a row has the type ${typeof key}.${properties}`
  )
}

export const matchByKey =
  (keyOf: (row: never) => unknown): Match =>
  (slots, rows, name) => {
    // Rows often come in the order of the keys, and then no index is needed.
    let position = 0
    for (; position < slots.length && position < rows.length; position++) {
      if (keyOf(rows[position] as never) !== slots[position].key) break
      slots[position].succeed(rows[position])
    }
    if (position === slots.length) return
    if (position === 0 && rows.length > 0) checkKeyType(slots, rows[0], keyOf(rows[0] as never), name)
    const index = new KeyMap<number>()
    for (let i = rows.length - 1; i >= 0; i--) index.set(keyOf(rows[i] as never), i)
    for (; position < slots.length; position++) {
      const found = index.get(slots[position].key)
      slots[position].succeed(found === undefined ? missing : rows[found])
    }
  }

export const matchGrouped =
  (keyOf: (row: never) => unknown): Match =>
  (slots, rows, name) => {
    const groups = new KeyMap<Array<unknown>>()
    let lastKey: unknown = missing
    let group: Array<unknown> | undefined
    for (const row of rows) {
      const key = keyOf(row as never)
      if (lastKey === missing) checkKeyType(slots, row, key, name)
      if (key !== lastKey) group = groups.get((lastKey = key))
      if (group === undefined) groups.set(key, (group = arrayOf(row)))
      else group.push(row)
    }
    for (const slot of slots) slot.succeed(groups.get(slot.key) ?? [])
  }

export const matchOrdered: Match = (slots, rows, name) => {
  if (rows.length !== slots.length) {
    throw new RangeError(
      `The load of "${name}" must give one result for each key, but it gave ${rows.length} for ${slots.length}.`
    )
  }
  for (let i = 0; i < slots.length; i++) slots[i].succeed(rows[i] === undefined ? missing : rows[i])
}
