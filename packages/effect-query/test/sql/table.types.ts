import { DataSource, type Query } from "@sycorax/effect-query"
import { Table } from "@sycorax/effect-query/sql"
import { type Cause, Schema } from "effect"
import { Model } from "effect/schema"
import type { SqlClient, SqlError } from "effect/sql"

const BookId = Schema.Int.pipe(Schema.brand("BookId"))
class Book extends Model.Class<Book>("Book")({
  id: Model.GeneratedByDb(BookId),
  shelf: Model.FieldOption(Schema.String),
  year: Schema.Int
}) {}
declare const id: typeof BookId.Type

const Books = Table.make({ name: "books", row: Book, key: "id" })
const OnShelf = Table.by(Books, "shelf", { orderBy: { year: "desc" } })
const ByBoth = Table.unique(Books, ["shelf", "year"])
const Linked = Table.through(Books, { name: "pairs", from: "a", to: "b", key: Schema.String })
const Timed = Table.wrap(OnShelf, DataSource.timeout("1 second"))

Books.get(id) satisfies Query.Query<Book, SqlError.SqlError, SqlClient.SqlClient>
ByBoth.get({ shelf: "a", year: 1 }) satisfies Query.Query<Book, SqlError.SqlError, SqlClient.SqlClient>
Table.all(Books).count() satisfies Query.Query<number, SqlError.SqlError, SqlClient.SqlClient>
Table.where(OnShelf, (sql) => sql`year > 1`).page("a", { last: 1, before: "" })
Table.by(
  Table.where(Books, (sql) => sql`year > 1`),
  "year"
).get(1)
Timed.count("a") satisfies Query.Query<number, SqlError.SqlError | Cause.TimeoutError, SqlClient.SqlClient>

// @ts-expect-error
Timed.count("a") satisfies Query.Query<number, SqlError.SqlError, SqlClient.SqlClient>
// @ts-expect-error
Books.get(1)
// @ts-expect-error
OnShelf.get(1)
// @ts-expect-error
Linked.get(1)
// @ts-expect-error
ByBoth.get({ shelf: "a" })
// @ts-expect-error
OnShelf.page("a", { first: 1, last: 1 })
// @ts-expect-error
Table.make({ name: "books", row: Book, key: "isbn" })
// @ts-expect-error
Table.make({ name: "books", row: Book, key: "id", columns: { isbn: "i" } })
// @ts-expect-error
Table.by(Books, "isbn")
// @ts-expect-error
Table.by(Books, "year", { orderBy: { isbn: "asc" } })
// @ts-expect-error
Table.orderBy(OnShelf, { year: "up" })
// @ts-expect-error
Table.by(OnShelf, "year")
