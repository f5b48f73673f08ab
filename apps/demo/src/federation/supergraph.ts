import { Api, type SchemaFaults } from "@sycorax/graphql-server"
import { Federation } from "@sycorax/graphql-server/federation"
import { NodeListener } from "@sycorax/graphql-server/node"
import { Effect, type Scope } from "effect"
import type { SqlClient } from "effect/sql"
import type { Lending } from "../Lending.ts"
import { catalog } from "./catalog.ts"
import { gateway, type GatewayError } from "./gateway.ts"
import { lending } from "./lending.ts"

export interface Supergraph {
  readonly url: string
  readonly subgraphs: { readonly catalog: string; readonly lending: string }
}

const serve = Effect.fnUntraced(function* (name: string, api: Api.Api<SqlClient.SqlClient | Lending>) {
  const interpreter = Api.interpreter(api, { wrappers: [Federation.tracing()] })
  const { address, port } = yield* NodeListener.serve(interpreter, { port: 0 })
  return { name, url: `http://${address}:${port}/graphql`, sdl: yield* Api.render(api) }
})

/** Serves each subgraph on a free port and the gateway on `port`. When the scope ends, the gateway stops first. */
export const supergraph = (
  port: number
): Effect.Effect<
  Supergraph,
  SchemaFaults | NodeListener.ListenError | GatewayError,
  SqlClient.SqlClient | Lending | Scope.Scope
> =>
  Effect.gen(function* () {
    const books = yield* serve("catalog", catalog)
    const rentals = yield* serve("lending", lending)
    return { url: yield* gateway(port, [books, rentals]), subgraphs: { catalog: books.url, lending: rentals.url } }
  })
