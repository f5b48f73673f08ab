/**
 * Note [Keys as one parameter]
 *
 * A statement takes its keys as a table named `k`, made from a parameter, and gives each row with the position of its
 * key. So the store decides which keys are equal, a batch meets no limit on parameters, and the text is the same for
 * any number of keys. The cursors of a page are further columns of `k`. This file holds what the stores do differently.
 */
import * as Hex from "effect/encoding/Hex"
import type { Statement } from "effect/sql"
import type { Stored } from "./columns.ts"
import type { DialectName } from "./conditions.ts"

type Fragment = Statement.Fragment
type Sql = Statement.Constructor

/** A sort value in the store's own words, from `textOf`. */
export class StoreText {
  readonly text: string

  constructor(text: string) {
    this.text = text
  }
}

export type Value = Stored | StoreText

/** One column of `k`, and the column of a table that it is compared with. */
export interface Input {
  readonly table: string
  readonly column: string
  readonly isWhole: boolean
}

export interface Keys {
  /** What stands after FROM. */
  readonly from: Fragment
  /** The position of a key, from 0. */
  readonly position: Fragment
  /** One for each input. */
  readonly values: ReadonlyArray<Fragment>
}

export interface Dialect {
  readonly name: DialectName
  /** Whether a subquery in FROM may refer to the tables before it. */
  readonly hasLateral: boolean
  /** Whether the store could hold the value. One that it could not is in no row. */
  readonly canHold: (value: Stored) => boolean
  readonly keys: (sql: Sql, inputs: ReadonlyArray<Input>, tuples: ReadonlyArray<ReadonlyArray<Value>>) => Keys
  /** Text from which the store reads back the very same value, which a Date or a number might not be. */
  readonly textOf: (sql: Sql, value: Fragment) => Fragment
  /** Whether `textOf` could have given this. */
  readonly isText: (text: string) => boolean
}

const fitsBoth = (value: Stored): boolean => {
  if (typeof value === "bigint") return BigInt.asIntN(64, value) === value
  if (typeof value === "string") return !/\p{Surrogate}/u.test(value)
  return !(value instanceof Date && Number.isNaN(value.getTime()))
}

const toPgText = (value: Value): string => {
  if (typeof value !== "object") return String(value)
  return value instanceof StoreText ? value.text : value instanceof Date ? value.toJSON() : `\\x${Hex.encode(value)}`
}

const toPgArray = (tuples: ReadonlyArray<ReadonlyArray<Value>>, index: number): string => {
  const items = tuples.map(({ [index]: value }) =>
    typeof value === "number" ? value : `"${toPgText(value).replaceAll(/["\\]/g, "\\$&")}"`
  )
  return `{${items.join()}}`
}

const pg: Dialect = {
  name: "pg",
  hasLateral: true,
  canHold: (value) => fitsBoth(value) && !(typeof value === "string" && value.includes("\0")),
  keys: (sql, inputs, tuples) => {
    // The subquery is never run. It gives the parameter the type of the column, which is not known here.
    const arrays = inputs.map(({ table, column, isWhole }, index) =>
      isWhole
        ? sql`${toPgArray(tuples, index)}::bigint[]`
        : sql`COALESCE(${toPgArray(tuples, index)}, ARRAY(SELECT s.${sql(column)} FROM ${sql(table)} s LIMIT 0))`
    )
    const names = inputs.map((_, index) => `v${index}`)
    return {
      from:
        inputs.length === 0
          ? sql`generate_series(1, ${tuples.length}) AS k(n)`
          : sql`unnest(${sql.csv(arrays)}) WITH ORDINALITY AS k(${sql.csv(names)}, n)`,
      position: sql`k.n::int - 1`,
      values: names.map((name) => sql.literal(`k.${name}`))
    }
  },
  textOf: (sql, value) => sql`${value}::text`,
  isText: (text) => !text.includes("\0")
}

const sqliteNumber = /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/
const sqliteBlob = /^X'(?:[\dA-F]{2})*'$/

const isBlob = (value: Value): boolean =>
  value instanceof Uint8Array || (value instanceof StoreText && value.text.startsWith("X"))

/** JSON has no bytes, so they are their hexadecimal digits, in an object. */
const toSqliteJson = (value: Value): string => {
  if (value instanceof Uint8Array) return `{"x":"${Hex.encode(value)}"}`
  if (!(value instanceof StoreText)) return typeof value === "bigint" ? String(value) : JSON.stringify(value)
  const { text } = value
  return text.startsWith("'") ? JSON.stringify(text.slice(1)) : isBlob(value) ? `{"x":"${text.slice(2, -1)}"}` : text
}

const sqlite: Dialect = {
  name: "sqlite",
  hasLateral: false,
  canHold: fitsBoth,
  keys: (sql, inputs, tuples) => ({
    // SQLite expects 25 rows of a `json_each`, and for so few it scans a table without an index once for each key. With
    // one of a single row in front it expects 625, and indexes the table for the length of the statement.
    from: sql`json_each('[0]') CROSS JOIN json_each(${`[${tuples.map((tuple) => `[${tuple.map(toSqliteJson).join()}]`).join()}]`}) AS k`,
    position: sql`k.key`,
    values: inputs.map((_, index) => {
      const plain = `json_extract(k.value, '$[${index}]')`
      const hasBlob = tuples.some((tuple) => isBlob(tuple[index]))
      return sql.literal(hasBlob ? `coalesce(unhex(json_extract(k.value, '$[${index}].x')), ${plain})` : plain)
    })
  }),
  // `quote` would cut text at a NUL.
  textOf: (sql, value) =>
    sql`CASE typeof(${value}) WHEN 'null' THEN NULL WHEN 'text' THEN '''' || ${value} ELSE quote(${value}) END`,
  isText: (text) => text.startsWith("'") || sqliteNumber.test(text) || sqliteBlob.test(text)
}

/** The dialect of a client, or the name of one that is not supported. */
export const dialectOf = (sql: Sql): Dialect | string =>
  sql.onDialect({
    pg: () => pg,
    sqlite: () => sqlite,
    mysql: () => "MySQL",
    mssql: () => "SQL Server",
    clickhouse: () => "ClickHouse"
  })
