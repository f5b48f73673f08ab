import { Effect, Layer } from "effect"
import { Migrator, type SqlClient, type SqlError } from "effect/sql"
import { library } from "./migrations/0001_library.ts"
import { pageIndexes } from "./migrations/0002_page_indexes.ts"
import { seed } from "./seed.ts"

const migrate = Migrator.make({})

// The migrator runs each step once, in one transaction with the record that it ran. A seed needs just that:
// a process killed halfway leaves no rows and no record, and of two that start together one waits for the other.
// Seeds have their own table, so they can be left out.
const prepare = Effect.all([
  migrate({
    table: "migrations",
    loader: Migrator.fromRecord({ "0001_library": library, "0002_page_indexes": pageIndexes })
  }),
  migrate({ table: "seeds", loader: Migrator.fromRecord({ "0001_sample": seed }) })
])

/** Creates, migrates and seeds the tables, as far as that is still to do. */
export const layer: Layer.Layer<never, SqlError.SqlError | Migrator.MigrationError, SqlClient.SqlClient> =
  Layer.effectDiscard(prepare)
