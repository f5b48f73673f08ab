// The two databases, set up to give the same rows.
import { PgClient, PgTypes } from "@effect/sql-pg"
import { SqliteClient } from "@effect/sql-sqlite-node"
import { type Layer, type Redacted, Result, String } from "effect"
import type { SqlClient, SqlError } from "effect/sql"

const names = { transformQueryNames: String.camelToSnake, transformResultNames: String.snakeToCamel }

// SQLite keeps an instant as ISO 8601 text. With this codec PostgreSQL gives text too, so one schema decodes both.
const { timestamptz } = PgTypes.OID
const types = PgTypes.makeRegistry()
types.register<string>(timestamptz, {
  encode: (text) => PgTypes.encode(new Date(text), timestamptz),
  decode: (bytes) => Result.map(PgTypes.decode(bytes, timestamptz, 1), (date) => (date as Date).toJSON())
})

export const sqlite = (filename: string): Layer.Layer<SqlClient.SqlClient, SqlError.SqlError> =>
  SqliteClient.layer({ ...names, filename })

export const postgres = (
  url: Redacted.Redacted
): Layer.Layer<SqlClient.SqlClient | PgClient.PgClient, SqlError.SqlError> => PgClient.layer({ ...names, url, types })
