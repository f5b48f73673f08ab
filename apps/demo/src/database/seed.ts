import { Array, Effect } from "effect"
import { SqlClient } from "effect/sql"
import * as sample from "./sampleData.ts"

/** Fills an empty table, and gives the ids that the database chose, in the order of the rows. */
const fill = Effect.fnUntraced(function* (table: string, rows: ReadonlyArray<Record<string, unknown>>) {
  const sql = yield* SqlClient.SqlClient
  // A statement takes a limited number of parameters.
  for (const chunk of Array.chunksOf(rows, 1_000)) yield* sql`INSERT INTO ${sql(table)} ${sql.insert(chunk)}`
  const inserted = yield* sql<{ id: number }>`SELECT id FROM ${sql(table)} ORDER BY id`
  return inserted.map((row) => row.id)
})

export const seed = Effect.gen(function* () {
  const authorIds = yield* fill("authors", sample.authors)
  const memberIds = yield* fill("members", sample.members)
  const bookIds = yield* fill("books", sample.books(authorIds))
  yield* fill("rentals", sample.rentals(bookIds, memberIds))
})
