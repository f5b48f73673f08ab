import { Api, type SchemaFaults } from "@sycorax/graphql-server"
import { Federation } from "@sycorax/graphql-server/federation"
import { NodeListener } from "@sycorax/graphql-server/node"
import { Effect, type Scope } from "effect"
import type { SqlClient } from "effect/sql"
import type { Lending } from "../Lending.ts"
import { catalog } from "./catalog.ts"
import { type Gateway, gateway, type GatewayError } from "./gateway.ts"
import { lending } from "./lending.ts"

export interface Supergraph extends Gateway {
  readonly subgraphs: { readonly catalog: string; readonly lending: string }
}

const serve = (api: Api.Api<SqlClient.SqlClient | Lending>) =>
  NodeListener.serve(Api.interpreter(api, { wrappers: [Federation.tracing()] }), { port: 0 }).pipe(
    Effect.map(({ address, port }) => `http://${address}:${port}/graphql`)
  )

/** Serves each subgraph on a free port and the gateway on `port`. When the scope ends, the gateway stops first. */
export const supergraph = (
  port: number
): Effect.Effect<
  Supergraph,
  SchemaFaults | NodeListener.ListenError | GatewayError,
  SqlClient.SqlClient | Lending | Scope.Scope
> =>
  Effect.gen(function* () {
    const subgraphs = { catalog: yield* serve(catalog), lending: yield* serve(lending) }
    return { ...(yield* gateway(port, subgraphs)), subgraphs }
  })
