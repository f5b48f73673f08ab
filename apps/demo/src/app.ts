import { NodeHttpServer } from "@effect/platform-node"
import { Api, Server } from "@sycorax/graphql-server"
import { Effect, Layer } from "effect"
import { HttpRouter } from "effect/http"
import { PrometheusMetrics } from "effect/observability"
import { createServer } from "node:http"
import { api } from "./api/index.ts"
import { Catalog } from "./Catalog.ts"
import * as Database from "./database/Database.ts"
import { health } from "./health.ts"
import { Lending } from "./Lending.ts"
import { rest } from "./rest.ts"
import { settings } from "./settings.ts"

const routes = Layer.mergeAll(Server.layer(Api.interpreter(api)), rest, health, PrometheusMetrics.layerHttp())

/**
 * The whole service. Layers start from the bottom and stop from the top: the port opens once the
 * database is ready, and the database closes once the last request has been answered.
 */
export const app = Layer.unwrap(
  Effect.map(settings, ({ host, port, database }) =>
    HttpRouter.serve(routes, { disableLogger: true, disableListenLog: true }).pipe(
      Layer.provideMerge(NodeHttpServer.layer(createServer, { host, port, gracefulShutdownTimeout: "10 seconds" })),
      Layer.provide([Catalog.layer, Lending.layer]),
      Layer.provide(Database.layer(database))
    )
  )
)
