import type { Option, Schema, Types } from "effect"
import type { SqlClient, SqlError } from "effect/sql"
import type { DataSource } from "../dataSource/core.ts"
import type { Query } from "../query/core.ts"
import type { InvalidCursor } from "./errors.ts"
import type { Page, PageOptions } from "./pages.ts"

export type { Page, PageOptions }

/** A Struct, a Class or a `Model.Class`. Each field is a column. */
export type RowSchema = Schema.Constraint & { readonly fields: Schema.Struct.Fields }

/** The name of a field, or the names of several. */
export type Fields<Field extends string> = Field | readonly [Field, ...Array<Field>]

type Present<A> = A extends Option.Option<infer Value> ? Value : NonNullable<A>

/** What is asked for: the value of one field, or an object with several. */
export type KeyOf<Row, F> = F extends keyof Row
  ? Present<Row[F]>
  : F extends ReadonlyArray<infer Field extends keyof Row>
    ? { readonly [Each in Field]: Present<Row[Each]> }
    : never

/** Fields to sort by, the first one first. The table's key, ascending, ends every order, and nulls always come last. */
export type Order<Field extends string> = { readonly [Each in Field]?: "asc" | "desc" | undefined }

/** A source of at most one row for each key. */
export interface Table<
  in Key,
  out Row,
  Field extends string = string,
  out E = SqlError.SqlError,
  out R = SqlClient.SqlClient
> extends DataSource<Key, Row, E, R> {
  readonly "~sycorax/Table": Types.Covariant<Field>
}

/** A source of the rows of each key, in one order. */
export interface List<
  in Key,
  out Row,
  Field extends string = string,
  out E = SqlError.SqlError,
  out R = SqlClient.SqlClient
> extends DataSource<Key, ReadonlyArray<Row>, E, R> {
  /** The Schema of the rows. */
  readonly row: RowSchema
  /** The fields that the rows are sorted by, whose values every cursor holds. */
  readonly order: ReadonlyArray<Field>
  /** How many rows a key has. */
  readonly count: (key: Key) => Query<number, E, R>
  /** Some of the rows of a key. The store reads only those, given an index on the key's columns and then the order's. */
  readonly page: (key: Key, options: PageOptions) => Query<Page<Row>, E | InvalidCursor, R>
}
