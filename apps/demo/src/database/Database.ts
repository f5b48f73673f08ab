import { SqliteClient } from "@effect/sql-sqlite-node"
import { Effect, Layer, String } from "effect"
import { Migrator, type SqlClient, type SqlError } from "effect/sql"
import { library } from "./migrations/0001_library.ts"
import { seed } from "./seed.ts"

const migrate = Migrator.make({})

// The migrator runs each step once, in one transaction with the record that it ran. A seed needs just that:
// a process killed halfway leaves no rows and no record. Seeds have their own table, so they can be left out.
const prepare = Effect.all([
  migrate({ table: "migrations", loader: Migrator.fromRecord({ "0001_library": library }) }),
  migrate({ table: "seeds", loader: Migrator.fromRecord({ "0001_sample": seed }) })
])

/** A client for the database in `filename`, which is created, migrated and seeded as needed. */
export const layer = (
  filename: string
): Layer.Layer<SqlClient.SqlClient, SqlError.SqlError | Migrator.MigrationError> =>
  Layer.effectDiscard(prepare).pipe(
    Layer.provideMerge(
      SqliteClient.layer({
        filename,
        transformQueryNames: String.camelToSnake,
        transformResultNames: String.snakeToCamel
      })
    )
  )
