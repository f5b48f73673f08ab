import { Effect } from "effect"
import { HttpRouter, HttpServerResponse } from "effect/http"
import { SqlClient } from "effect/sql"

const answer = (status: number, database: "up" | "down"): HttpServerResponse.HttpServerResponse =>
  HttpServerResponse.jsonUnsafe({ database }, { status, headers: { "cache-control": "no-store" } })

/** Tells a load balancer whether this replica can serve. It can without Redis, so only the database is asked. */
export const health = HttpRouter.add(
  "GET",
  "/health",
  SqlClient.SqlClient.use((sql) => sql`SELECT 1 FROM books LIMIT 1`).pipe(
    Effect.timeout("2 seconds"),
    Effect.match({ onSuccess: () => answer(200, "up"), onFailure: () => answer(503, "down") })
  )
)
