import { Effect } from "effect"
import { SqlClient } from "effect/sql"

/** A migration that has been released never changes: add another. */
export const library = Effect.gen(function* () {
  const sql = yield* SqlClient.SqlClient

  // The three phrases that belong to SQLite; the rest is standard SQL.
  const identity = sql.literal("INTEGER PRIMARY KEY AUTOINCREMENT") // Clients hold ids, so none is used twice.
  const instant = sql.literal("TEXT") // ISO 8601 in UTC with milliseconds, which sorts by time.
  const strict = sql.literal("STRICT")

  yield* sql`
    CREATE TABLE authors (
      id   ${identity},
      name TEXT NOT NULL
    ) ${strict}`

  yield* sql`
    CREATE TABLE members (
      id   ${identity},
      name TEXT NOT NULL
    ) ${strict}`

  // `available` is `copies` less the open rentals. It is stored so that one conditional update can claim a copy.
  yield* sql`
    CREATE TABLE books (
      id        ${identity},
      title     TEXT    NOT NULL,
      author_id INTEGER NOT NULL REFERENCES authors (id),
      copies    INTEGER NOT NULL,
      available INTEGER NOT NULL,
      CONSTRAINT available_within_copies CHECK (available BETWEEN 0 AND copies)
    ) ${strict}`

  // A rental is open until it has a `returned_at`, and then stays as history.
  yield* sql`
    CREATE TABLE rentals (
      id          ${identity},
      book_id     INTEGER    NOT NULL REFERENCES books (id),
      member_id   INTEGER    NOT NULL REFERENCES members (id),
      rented_at   ${instant} NOT NULL,
      returned_at ${instant}
    ) ${strict}`

  yield* sql`CREATE INDEX books_by_author ON books (author_id)`
  yield* sql`CREATE INDEX rentals_by_book ON rentals (book_id)`
  yield* sql`CREATE INDEX rentals_by_member ON rentals (member_id)`
})
