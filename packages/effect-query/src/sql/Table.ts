/**
 * Sources that read SQL tables, derived from the Schema of a row. They run on the `SqlClient` of `effect/sql`, for
 * PostgreSQL or SQLite, and only read.
 */
import * as Schema from "effect/Schema"
import type { SqlClient, SqlError, Statement } from "effect/sql"
import type { Aspect } from "../dataSource/aspects.ts"
import { columnOf } from "./columns.ts"
import { conditionOf } from "./conditions.ts"
import { columnNamed, columnsNamed, type Layout, orderOf, orderText, type Selection } from "./selection.ts"
import { derive, publish, selectionOf } from "./sources.ts"
import type { Fields, KeyOf, List, Order, RowSchema, Table } from "./types.ts"

export { InvalidCursor, InvalidRow } from "./errors.ts"
export type * from "./types.ts"

/** Options of `make`. */
export interface Options<S extends RowSchema, Key> {
  /** A table or a view, perhaps with its schema, as in `"library.books"`. */
  readonly name: string
  readonly row: S
  /** Unique, and never null. */
  readonly key: Key
  /** The column of each field whose name is not its column's. The client's transform of names applies to both. */
  readonly columns?: { readonly [Field in keyof S["fields"]]?: string } | undefined
}

/** Options of a list. */
export interface ListOptions<Field extends string> {
  /** The default is the table's key. */
  readonly orderBy?: Order<Field> | undefined
}

const layoutOf = ({ name, row, key, columns: names = {} }: Options<RowSchema, Fields<string>>): Layout => {
  if (typeof name !== "string" || name === "") throw new TypeError('A table needs a "name".')
  if (!Schema.isSchema(row) || typeof row.fields !== "object")
    throw new TypeError(`The "row" of "${name}" must be a Schema with fields: a Struct, a Class or a Model.Class.`)
  const columns = Object.entries(row.fields)
    // A tag is in no column, unless `columns` says so.
    .filter(([field]) => field !== "_tag" || Object.hasOwn(names, field))
    .map(([field, schema]) => columnOf(field, (Object.hasOwn(names, field) && names[field]) || field, schema))
  for (const field of Object.keys(names)) columnNamed({ name, columns }, field)
  return { name, row, columns, key: columnsNamed({ name, columns }, key) }
}

/**
 * The rows of a table, by their key.
 *
 * ```ts
 * const Books = Table.make({ name: "books", row: Book, key: "id", columns: { authorId: "author_id" } })
 * ```
 */
export const make = <S extends RowSchema, const Key extends Fields<keyof S["fields"] & string>>(
  options: Options<S, Key>
): Table<
  KeyOf<S["Type"], Key>,
  S["Type"],
  keyof S["fields"] & string,
  SqlError.SqlError,
  SqlClient.SqlClient | S["DecodingServices"]
> => {
  const table = layoutOf(options as Options<RowSchema, Fields<string>>)
  const plain = { link: undefined, conditions: [], order: undefined, aspects: [] }
  return publish({ name: table.name, table, by: table.key, isComposite: typeof options.key !== "string", ...plain })
}

const named = (start: string, { conditions }: Selection): string =>
  [start, ...conditions.map(({ text }) => text)].join(" where ")

const keyedBy = (self: object, fields: Fields<string>, options: ListOptions<string> | undefined): never => {
  const from = selectionOf(self)
  const by = columnsNamed(from.table, fields)
  const order = options && orderOf(from.table, options.orderBy)
  return derive(self, ["by", JSON.stringify(fields), order && orderText(order)], () => ({
    ...from,
    name: named(`${from.table.name} by ${by.map(({ field }) => field).join(" and ")}`, from),
    by,
    isComposite: typeof fields !== "string",
    link: undefined,
    order
  }))
}

/** The rows of a table by another unique field, or several, such as users by their email. */
export const unique = <Row, Field extends string, E, R, const Key extends Fields<NoInfer<Field>>>(
  self: Table<never, Row, Field, E, R>,
  fields: Key
): Table<KeyOf<Row, Key>, Row, Field, E, R> => keyedBy(self, fields, undefined)

/**
 * The rows that have a value in one field, or in several.
 *
 * ```ts
 * const BooksOf = Table.by(Books, "authorId", { orderBy: { year: "desc" } })
 * ```
 */
export const by = <Row, Field extends string, E, R, const Key extends Fields<NoInfer<Field>>>(
  self: Table<never, Row, Field, E, R>,
  fields: Key,
  options: ListOptions<NoInfer<Field>> = {}
): List<KeyOf<Row, Key>, Row, Field, E, R> => keyedBy(self, fields, options)

/** A table of pairs. */
export interface Link<Key> {
  readonly name: string
  /** The column that holds the key that is asked for. */
  readonly from: string
  /** The column that holds the key of a row, or one for each field of that key. */
  readonly to: string | ReadonlyArray<string>
  /** The Schema of the values in `from`. Without one, a key is any string, number or bigint. */
  readonly key?: Schema.Codec<Key, unknown> | undefined
}

const AnyKey = Schema.Union([Schema.String, Schema.Finite, Schema.BigInt])

/**
 * The rows that a table of pairs links to a key.
 *
 * ```ts
 * const TagsOf = Table.through(Tags, { name: "book_tags", from: "book_id", to: "tag_id" })
 * ```
 */
export const through = <Row, Field extends string, E, R, Key = string | number | bigint>(
  self: Table<never, Row, Field, E, R>,
  link: Link<Key>,
  options: ListOptions<NoInfer<Field>> = {}
): List<NoInfer<Key>, Row, Field, E, R> => {
  const from = selectionOf(self)
  const { table } = from
  const to = [link.to].flat()
  if (to.length !== table.key.length || [link.name, link.from, ...to].some((name) => typeof name !== "string")) {
    const key = table.key.map(({ field }) => field).join(" and ")
    throw new TypeError(`A link to "${table.name}" needs a "name", a column "from", and a column "to" for ${key}.`)
  }
  const order = orderOf(table, options.orderBy)
  return derive(self, ["through", link.key, JSON.stringify([link.name, link.from, to]), orderText(order)], () => ({
    ...from,
    name: named(`${table.name} through ${link.name} by ${link.from}`, from),
    by: [columnOf(link.from, link.from, link.key ?? AnyKey)],
    isComposite: false,
    link: { name: link.name, to },
    order
  }))
}

/** The whole table as a list, which takes no key: `AllBooks.get()`, `AllBooks.count()`. */
export const all = <Row, Field extends string, E, R>(
  self: Table<never, Row, Field, E, R>,
  options: ListOptions<NoInfer<Field>> = {}
): List<void, Row, Field, E, R> => {
  const from = selectionOf(self)
  const order = orderOf(from.table, options.orderBy)
  const name = named(`all ${from.table.name}`, from)
  return derive(self, ["all", orderText(order)], () => ({ ...from, name, by: [], isComposite: false, order }))
}

/** The same list in another order. It has cursors of its own. */
export const orderBy = <Key, Row, Field extends string, E, R>(
  self: List<Key, Row, Field, E, R>,
  fields: Order<NoInfer<Field>>
): List<Key, Row, Field, E, R> => {
  const from = selectionOf(self)
  const order = orderOf(from.table, fields)
  return derive(self, ["orderBy", orderText(order)], () => ({ ...from, order }))
}

/**
 * Only the rows for which a condition holds. It names columns as the store does. Conditions with equal text and values
 * give the same source, so a resolver may make one from its arguments, and still share a batch.
 *
 * ```ts
 * Table.where(BooksOf, (sql) => sql`year > ${year}`).get(author.id)
 * ```
 */
export const where = <
  Self extends Table<never, unknown, string, unknown, unknown> | List<never, unknown, string, unknown, unknown>
>(
  self: Self,
  condition: (sql: Statement.Constructor) => Statement.Fragment
): Self => {
  const from = selectionOf(self)
  const added = conditionOf(condition)
  return derive(self, ["where", ...added.identity], () => ({
    ...from,
    name: `${from.name} where ${added.text}`,
    conditions: [...from.conditions, added]
  }))
}

/**
 * Applies an aspect to a table or a list, to its counts and pages, and to all that is derived from the result.
 *
 * ```ts
 * const Books = Table.wrap(Table.make({ name: "books", row: Book, key: "id" }), DataSource.timeout("2 seconds"))
 * ```
 */
export const wrap: {
  <Key, Row, Field extends string, E, R, E2, R2>(
    self: List<Key, Row, Field, E, R>,
    aspect: Aspect<E2, R2>
  ): List<Key, Row, Field, E | E2, R | R2>
  <Key, Row, Field extends string, E, R, E2, R2>(
    self: Table<Key, Row, Field, E, R>,
    aspect: Aspect<E2, R2>
  ): Table<Key, Row, Field, E | E2, R | R2>
} = (self: object, aspect: Aspect<unknown, unknown>): never => {
  const from = selectionOf(self)
  return derive(self, ["wrap", aspect], () => ({ ...from, aspects: [...from.aspects, aspect] }))
}
