// What the service tells the person who starts it.
import type { Config } from "effect"
import type { HttpServerError } from "effect/http"
import type { Migrator, SqlError } from "effect/sql"

const example = "{ books(first: 3) { title author { name } rentals { member { name } } } }"

export const welcome = (origin: string): string => `The library is open at ${origin}/graphql

Try:
  curl ${origin}/graphql -H 'content-type: application/json' -d '${JSON.stringify({ query: example })}'`

export type StartupError = Config.ConfigError | HttpServerError.ServeError | SqlError.SqlError | Migrator.MigrationError

/** The innermost error is the system's own, which says most. */
const rootCause = (error: unknown): string =>
  !(error instanceof Error) ? String(error) : error.cause === undefined ? error.message : rootCause(error.cause)

/** One line that says what is wrong and which setting to change. */
export const explain = (error: StartupError): string => {
  switch (error._tag) {
    case "ConfigError":
      return `A setting is invalid: ${error.cause.message.replaceAll(/\s+/g, " ")}`
    case "ServeError":
      return `Cannot open the port (${rootCause(error)}). Choose another PORT or LISTEN_HOST.`
    case "SqlError":
    case "MigrationError":
      return `Cannot prepare the database (${rootCause(error)}). Check DATABASE_URL or DATABASE_FILE.`
  }
}
