/** Which rows of a table a source reads, and in what order. Every function of `Table` makes or changes one of these. */
import * as Redacted from "effect/Redacted"
import * as Schema from "effect/Schema"
import type { Aspect } from "../dataSource/aspects.ts"
import type { Column } from "./columns.ts"
import type { Condition } from "./conditions.ts"

/** A table or a view. */
export interface Layout {
  readonly name: string
  readonly row: Schema.Constraint & { readonly fields: Schema.Struct.Fields }
  readonly columns: ReadonlyArray<Column>
  readonly key: ReadonlyArray<Column>
}

/** One part of an order. Nulls come last in both directions. */
export interface Term {
  readonly column: Column
  readonly isDescending: boolean
}

/** A table of pairs, between the keys that are asked for and the rows. */
export interface Link {
  readonly name: string
  /** Its columns that hold the key of a row. */
  readonly to: ReadonlyArray<string>
}

export interface Selection {
  /** The name of its source. */
  readonly name: string
  readonly table: Layout
  /** The columns that are compared with the key that is asked for: those of the link, if there is one. */
  readonly by: ReadonlyArray<Column>
  /** Whether a key is an object of the fields in `by`, and not the value of the only one. */
  readonly isComposite: boolean
  readonly link: Link | undefined
  readonly conditions: ReadonlyArray<Condition>
  /** Ends with the table's key, so that no two rows tie. Undefined if there is at most one row for each key. */
  readonly order: ReadonlyArray<Term> | undefined
  readonly aspects: ReadonlyArray<Aspect<unknown, unknown>>
}

export const orderText = (order: ReadonlyArray<Term>): string =>
  order.map(({ column, isDescending }) => `${column.field} ${isDescending ? "desc" : "asc"}`).join(", ")

export const columnNamed = (table: Pick<Layout, "name" | "columns">, field: string): Column => {
  const found = table.columns.find((column) => column.field === field)
  if (found !== undefined) return found
  const fields = table.columns.map((column) => column.field).join(", ")
  throw new TypeError(`The rows of "${table.name}" have no field "${field}". Their fields are ${fields}.`)
}

export const columnsNamed = (
  table: Pick<Layout, "name" | "columns">,
  fields: string | ReadonlyArray<string>
): ReadonlyArray<Column> => {
  if (typeof fields === "string") return [columnNamed(table, fields)]
  if (Array.isArray(fields) && fields.length > 0) return fields.map((field) => columnNamed(table, field))
  throw new TypeError(`A key of "${table.name}" must be the name of a field, or a list of such names.`)
}

export const orderOf = (table: Layout, orderBy: Readonly<Record<string, unknown>> = {}): ReadonlyArray<Term> => {
  const given = Object.entries(orderBy).filter(([, direction]) => direction !== undefined)
  const terms = given.map(([field, direction]): Term => {
    if (direction === "asc" || direction === "desc")
      return { column: columnNamed(table, field), isDescending: direction === "desc" }
    throw new TypeError(`The order of "${table.name}" by "${field}" must be "asc" or "desc", and not "${direction}".`)
  })
  const rest = table.key.filter((column) => !terms.some((term) => term.column === column))
  return [...terms, ...rest.map((column) => ({ column, isDescending: false }))]
}

/** A key as an error may show it. One in a field that a Model keeps out of its JSON, such as a token, is not shown. */
export const shownKey = ({ row, columns }: Layout, by: ReadonlyArray<Column>, key: unknown): unknown => {
  const { json } = row as { readonly json?: Layout["row"] }
  const isSensitive = (column: Column): boolean =>
    columns.includes(column) && !Object.hasOwn(json!.fields, column.field)
  return Schema.isSchema(json) && by.some(isSensitive) ? Redacted.make(key) : key
}
