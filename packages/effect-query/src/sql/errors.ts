import * as Data from "effect/Data"
import * as Formatter from "effect/Formatter"
import * as SqlError from "effect/sql/SqlError"

/** A page was asked for with a cursor that no page of this table and order gave. */
export class InvalidCursor extends Data.TaggedError("InvalidCursor")<{
  readonly table: string
  readonly argument: "after" | "before"
}> {
  override get message(): string {
    return `"${this.argument}" is not a cursor of the table "${this.table}" in this order.`
  }
}

/** A row does not fit its Schema. It is a defect of those who asked for that row. */
export class InvalidRow extends Data.TaggedError("InvalidRow")<{
  readonly table: string
  /** Undefined if the Schema refuses the row as a whole. */
  readonly column: string | undefined
  /** The row's own key, as the store gave it. */
  readonly key: unknown
  readonly problem: string
}> {
  override get message(): string {
    const place = this.column === undefined ? "" : ` in the column "${this.column}"`
    return `The row of "${this.table}" with the key ${Formatter.format(this.key)} does not fit its Schema${place}: ${this.problem}`
  }
}

const shownKeys = 3

const keysText = (keys: ReadonlyArray<unknown>): string => {
  if (keys[0] === null) return ""
  const shown = keys.slice(0, shownKeys).map((key) => Formatter.format(key))
  const more = keys.length > shownKeys ? ` and ${keys.length - shownKeys} more` : ""
  return ` for the ${keys.length === 1 ? "key" : "keys"} ${shown.join(", ")}${more}`
}

/** The same kind of error, whose message says what was being read, and what the store said. */
export const explained = (error: SqlError.SqlError, table: string, keys: ReadonlyArray<unknown>): SqlError.SqlError => {
  const { reason } = error
  const said = reason.cause instanceof Error ? reason.cause.message : error.message
  const Reason = reason.constructor as new (fields: object) => SqlError.SqlErrorReason
  const message = `The table "${table}" could not be read${keysText(keys)}: ${said}`
  return new SqlError.SqlError({ reason: new Reason({ ...reason, cause: reason.cause, message }) })
}

/** Whether PostgreSQL could not read a parameter as the type of its column, as with text that is no UUID. */
export const isBadParameter = ({ reason: { cause } }: SqlError.SqlError): boolean => {
  const { code, where } = Object(cause) as { readonly code?: unknown; readonly where?: unknown }
  return typeof code === "string" && code.startsWith("22") && /\$\d/.test(String(where))
}
