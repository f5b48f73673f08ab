import { Effect, Layer, type Redacted } from "effect"
import { Migrator, type SqlClient, type SqlError } from "effect/sql"
import { postgres, sqlite } from "./clients.ts"
import { library } from "./migrations/0001_library.ts"
import { seed } from "./seed.ts"

const migrate = Migrator.make({})

// The migrator runs each step once, in one transaction with the record that it ran. A seed needs just that:
// a process killed halfway leaves no rows and no record, and of two that start together one waits for the other.
// Seeds have their own table, so they can be left out.
const prepare = Effect.all([
  migrate({ table: "migrations", loader: Migrator.fromRecord({ "0001_library": library }) }),
  migrate({ table: "seeds", loader: Migrator.fromRecord({ "0001_sample": seed }) })
])

/** PostgreSQL if there is a `url`, or else SQLite in `file`. Its tables are created, migrated and seeded as needed. */
export const layer = (database: {
  readonly url: Redacted.Redacted | undefined
  readonly file: string
}): Layer.Layer<SqlClient.SqlClient, SqlError.SqlError | Migrator.MigrationError> =>
  Layer.provideMerge(Layer.effectDiscard(prepare), database.url ? postgres(database.url) : sqlite(database.file))
