/** What Effect's router costs before any GraphQL: a route that reads the body and sends a fixed answer. */
import { Effect } from "effect"
import { HttpRouter, HttpServerResponse } from "effect/http"
import type { Workload } from "../../harness/Row.ts"
import { serveRoutes } from "./effectServer.ts"

export const name = "Effect's router, by hand (floor)"

export const prepare = async ({ byHand }: Workload): Promise<number> => {
  const answer = await byHand()
  return serveRoutes(
    HttpRouter.add("POST", "/graphql", (request) =>
      Effect.map(Effect.orDie(request.text), () => HttpServerResponse.jsonUnsafe(answer))
    )
  )
}
