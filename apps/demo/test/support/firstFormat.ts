import { Effect } from "effect"
import { Migrator, SqlClient } from "effect/sql"
import { library } from "../../src/database/migrations/0001_library.ts"
import { seed } from "../../src/database/seed.ts"

export const tablesOfRows = ["authors", "members", "books", "rentals"]

/** Makes a database that has had only the first migration, with one rental more than the seed gives. */
export const firstFormat = Effect.gen(function* () {
  const migrate = Migrator.make({})
  yield* migrate({ table: "migrations", loader: Migrator.fromRecord({ "0001_library": library }) })
  yield* migrate({ table: "seeds", loader: Migrator.fromRecord({ "0001_sample": seed }) })
  const sql = yield* SqlClient.SqlClient
  yield* sql`UPDATE books SET available = available - 1 WHERE id = 3`
  yield* sql`INSERT INTO rentals (book_id, member_id, rented_at) VALUES (3, 7, '2026-01-02T03:04:05.678Z')`
})
