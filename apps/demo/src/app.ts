import { NodeHttpServer } from "@effect/platform-node"
import { GraphiQL } from "@sycorax/graphiql"
import { Api, type Interpreter, type SchemaFaults, Server } from "@sycorax/graphql-server"
import { Effect, Layer } from "effect"
import { HttpRouter } from "effect/http"
import { PrometheusMetrics } from "effect/observability"
import { createServer } from "node:http"
import { api } from "./api/index.ts"
import { health } from "./health.ts"
import { Lending } from "./Lending.ts"
import { tour } from "./messages.ts"
import { rest } from "./rest.ts"
import { type Settings, settings } from "./settings.ts"
import { gracePeriod, part } from "./shutdown.ts"
import { type Stores, stores } from "./stores.ts"
import { Caller, wrappers } from "./wrappers.ts"

const interpreter = (chosen: Settings): Effect.Effect<Interpreter<Lending | Caller | Stores>, SchemaFaults> =>
  Api.interpreter(api, { wrappers: wrappers(chosen) })

const routes = (chosen: Settings) =>
  Layer.mergeAll(
    Server.layer(interpreter(chosen), {
      services: (client) => Effect.succeed(Caller.context(client))
    }),
    GraphiQL.layer({ defaultQuery: tour }),
    PrometheusMetrics.layerHttp(),
    health,
    rest
  )

const server = ({ host, port }: Settings) =>
  NodeHttpServer.layer(createServer, { host, port, gracefulShutdownTimeout: gracePeriod })

/**
 * The whole service. Layers start from the bottom and stop from the top: the port opens once the
 * stores are ready, and they close once the last request has been answered.
 */
export const app = Layer.unwrap(
  Effect.map(settings, (chosen) =>
    HttpRouter.serve(routes(chosen), { disableLogger: true, disableListenLog: true }).pipe(
      Layer.provideMerge(server(chosen)),
      part("requests in flight"),
      Layer.provide(Lending.layer),
      Layer.provide(stores(chosen))
    )
  )
)
