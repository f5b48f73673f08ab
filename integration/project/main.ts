// Serves the API beside GraphiQL, and asks it through the generated client.
import { GraphiQL } from "@sycorax/graphiql"
import { Client } from "@sycorax/graphql-client"
import { Api } from "@sycorax/graphql-server"
import { NodeListener } from "@sycorax/graphql-server/node"
import { Effect, Layer } from "effect"
import { GraphQLProtocol } from "effect/graphql"
import { FetchHttpClient } from "effect/http"
import { api, loads } from "./api.ts"
import { Port, Query, Ship } from "./client.ts"

const main = Effect.gen(function* () {
  const { port } = yield* NodeListener.serve(Api.interpreter(api), { port: 0, fallback: GraphiQL.listener() })
  const protocol = Layer.provide(
    GraphQLProtocol.layerHttp({ url: `http://127.0.0.1:${port}/graphql` }),
    FetchHttpClient.layer
  )
  const homes: ReadonlyArray<string> = yield* Effect.provide(Client.query(Query.ships(Ship.home(Port.name))), protocol)
  const ide = yield* Effect.promise(() => fetch(`http://127.0.0.1:${port}/graphiql`))
  console.log(JSON.stringify({ homes, loads, ide: ide.status }))
})

await Effect.runPromise(Effect.scoped(main))
