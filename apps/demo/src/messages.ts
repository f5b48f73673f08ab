// What the service tells the person who starts it.
import type { Topic } from "@sycorax/graphql-server"
import { type Config, Duration } from "effect"
import type { HttpServerError } from "effect/http"
import type { Redis } from "effect/persistence"
import type { Migrator, SqlError } from "effect/sql"

const example = "{ books(first: 3) { title author { name } rentals { member { name } } } }"

export const welcome = (origin: string): string => `The library is open at ${origin}/graphql

Explore it at ${origin}/graphiql, or try:
  curl ${origin}/graphql -H 'content-type: application/json' -d '${JSON.stringify({ query: example })}'`

/** What GraphiQL opens with. */
export const tour = `# Four SQL statements, however many books you ask for.
query Books {
  books(first: 100) {
    title
    author {
      name
    }
    rentals {
      member {
        name
      }
    }
  }
}
`

/** One line that says why the process exits before it has closed everything. */
export const overdue = (signal: string, deadline: Duration.Duration, parts: ReadonlyArray<string>): string =>
  `Still waiting for ${parts.join(" and ") || "work in flight"} ${Duration.toSeconds(deadline)} seconds after ${signal}, so exiting now. Check that the database and Redis answer.`

export type StartupError =
  | Config.ConfigError
  | HttpServerError.ServeError
  | SqlError.SqlError
  | Migrator.MigrationError
  | Redis.RedisError
  | Topic.TopicError

/** The innermost error is the system's own, which says most. */
const rootCause = (error: unknown): string => {
  if (!(error instanceof Error)) return String(error)
  // A host name with several addresses fails once for each.
  const inner: unknown = error instanceof AggregateError ? error.errors[0] : error.cause
  return inner === undefined ? error.message : rootCause(inner)
}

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
    case "RedisError":
      return `Cannot reach Redis (${rootCause(error)}). Check REDIS_URL.`
    case "TopicError":
      return `Cannot listen for events (${rootCause(error)}). Check REDIS_URL, or without it DATABASE_URL.`
  }
}
