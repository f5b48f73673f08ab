/** From the values that a driver gives to the rows of a Schema. */
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Result from "effect/Result"
import * as Schema from "effect/Schema"
import * as SchemaIssue from "effect/SchemaIssue"
import * as SchemaParser from "effect/SchemaParser"
import * as SchemaJITCompiler from "effect/schema/SchemaJITCompiler"
import { InvalidRow } from "./errors.ts"
import { type Layout, shownKey } from "./selection.ts"

/** A row of a result: the position of its key, and then the table's columns. */
export type Values = ReadonlyArray<unknown>

/** Stands in the place of a row that could not be decoded. */
export class Refused {
  readonly cause: Cause.Cause<unknown>

  constructor(cause: Cause.Cause<unknown>) {
    this.cause = cause
  }
}

export type Decode = (rows: ReadonlyArray<Values>) => Effect.Effect<ReadonlyArray<unknown>, never, unknown>

const refusal = (table: Layout, values: Values, cause: Cause.Cause<SchemaIssue.Issue>): Refused => {
  const issue = Result.getOrUndefined(Cause.findError(cause))
  if (issue === undefined) return new Refused(cause)
  const [{ path, message }] = SchemaIssue.makeFormatterStandardSchemaV1()(issue).issues
  const key = table.key.map(
    (column) => [column.field, column.adapt(values[table.columns.indexOf(column) + 1])] as const
  )
  const error = new InvalidRow({
    table: table.name,
    column: table.columns.find(({ field }) => field === path?.[0])?.name,
    key: shownKey(table, table.key, key.length === 1 ? key[0][1] : Object.fromEntries(key)),
    problem: message
  })
  return new Refused(Cause.die(error))
}

const makeDecoder = (table: Layout): Decode => {
  const { columns } = table
  const row = Schema.make<Schema.Top>(table.row.ast)
  const all = Schema.Array(row)
  SchemaJITCompiler.enable(all.ast)
  const [decodeAll, decodeOne] = [SchemaParser.decodeUnknownEffect(all), SchemaParser.decodeUnknownEffect(row)]
  const tag = columns.some(({ field }) => field === "_tag") ? undefined : table.row.fields["_tag"]?.ast
  // Setting a key that a copy already has is faster than adding it.
  const template: Record<string, unknown> = Object.fromEntries([
    ...(tag?._tag === "Literal" ? [["_tag", tag.literal]] : []),
    ...columns.flatMap(({ field, omitsNull }) => (omitsNull ? [] : [[field, null]]))
  ])
  const toRecord = (values: Values): object => {
    const record = { ...template }
    for (let i = 0; i < columns.length; i++) {
      const value = values[i + 1]
      if (value !== null) record[columns[i].field] = typeof value === "string" ? value : columns[i].adapt(value)
    }
    return record
  }
  const oneByOne = (values: Values): Effect.Effect<unknown, never, unknown> =>
    Effect.map(Effect.exit(Effect.suspend(() => decodeOne(toRecord(values)))), (exit) =>
      Exit.isSuccess(exit) ? exit.value : refusal(table, values, exit.cause)
    )
  return (rows) =>
    Effect.catchCause(
      Effect.suspend(() => decodeAll(rows.map(toRecord))),
      () => Effect.forEach(rows, oneByOne)
    )
}

const decoders = new WeakMap<Layout, Decode>()

/** Gives a row or a `Refused` for each. The decoder is compiled when it is first needed. */
export const decoderOf = (table: Layout): Decode => {
  if (!decoders.has(table)) decoders.set(table, makeDecoder(table))
  return decoders.get(table)!
}
