import { Effect } from "effect"
import { SqlClient } from "effect/sql"

/** With an index on the parent and then on the order, a page under each parent reads only its own rows. */
export const pageIndexes = Effect.gen(function* () {
  const sql = yield* SqlClient.SqlClient

  yield* sql`DROP INDEX books_by_author`
  yield* sql`CREATE INDEX books_by_author ON books (author_id, id)`
  yield* sql`CREATE INDEX books_by_author_and_title ON books (author_id, title, id)`

  yield* sql`DROP INDEX rentals_by_book`
  yield* sql`CREATE INDEX rentals_by_book ON rentals (book_id, id)`

  yield* sql`DROP INDEX rentals_by_member`
  yield* sql`CREATE INDEX rentals_by_member ON rentals (member_id, id)`
})
