/** The loads of rows, lists and counts. */
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Formatter from "effect/Formatter"
import { missing, type Slot } from "../internal/batching/source.ts"
import { Refused, type Values } from "./decoding.ts"
import type { Asked, Load, Reader } from "./reader.ts"
import { shownKey } from "./selection.ts"

const none: ReadonlyArray<unknown> = Object.freeze([])

/** Gives each key its decoded rows, by `answer`. One that has a row that does not fit fails instead. */
export const distribute = (
  reader: Reader,
  asked: ReadonlyArray<Asked>,
  rows: ReadonlyArray<Values>,
  answer: (asked: Asked, rows: ReadonlyArray<unknown>, position: number) => void
): Load =>
  Effect.map(reader.decode(rows), (decoded) => {
    const groups = asked.map((): Array<unknown> => [])
    for (let i = 0; i < rows.length; i++) {
      const position = Number(rows[i][0])
      const row = decoded[i]
      if (row instanceof Refused) asked[position].slot.fail(row.cause)
      else groups[position].push(row)
    }
    for (let i = 0; i < asked.length; i++) answer(asked[i], groups[i], i)
  })

const loadRows = (
  reader: Reader,
  asked: ReadonlyArray<Asked>,
  answer: (asked: Asked, rows: ReadonlyArray<unknown>) => void
): Load =>
  reader.run(
    asked,
    (tuples) => reader.statements.rows(tuples),
    (part, rows) => distribute(reader, part, rows, answer)
  )

export const loadOne = (reader: Reader, slots: ReadonlyArray<Slot>): Load =>
  loadRows(reader, reader.ask(slots, missing), ({ slot, key }, rows) => {
    if (rows.length <= 1) return slot.succeed(rows.length === 0 ? missing : rows[0])
    const { table, by } = reader.selection
    const columns = by.map(({ name }) => `"${name}"`).join(" and ")
    const fault = `The table "${table.name}" has ${rows.length} rows whose ${columns} is ${Formatter.format(shownKey(table, by, key))}. A key must be unique; Table.by gives lists.`
    slot.fail(Cause.die(new Error(fault)))
  })

export const loadLists = (reader: Reader, slots: ReadonlyArray<Slot>): Load =>
  loadRows(reader, reader.ask(slots, none), ({ slot }, rows) => slot.succeed(rows))

export const loadCounts = (reader: Reader, slots: ReadonlyArray<Slot>): Load =>
  reader.run(
    reader.ask(slots, 0),
    (tuples) => reader.statements.counts(tuples),
    (asked, rows) => {
      const counts = new Map(rows.map(([position, count]) => [Number(position), Number(count)]))
      asked.forEach(({ slot }, position) => slot.succeed(counts.get(position) ?? 0))
      return Exit.void
    }
  )
