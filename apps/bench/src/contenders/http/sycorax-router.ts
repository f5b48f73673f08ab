import { NodeHttpServer } from "@effect/platform-node"
import { Api, Server } from "@sycorax/graphql-server"
import { Effect, Layer, ManagedRuntime } from "effect"
import { HttpRouter, HttpServer } from "effect/http"
import { createServer } from "node:http"
import { api } from "../api.ts"

export const name = "Sycorax router"

export const prepare = async (): Promise<number> => {
  // No peer logs its requests either.
  const routes = HttpRouter.serve(Server.layer(Api.interpreter(api)), { disableLogger: true, disableListenLog: true })
  const runtime = ManagedRuntime.make(
    Layer.provideMerge(routes, NodeHttpServer.layer(createServer, { host: "127.0.0.1", port: 0 }))
  )
  return Number(new URL(await runtime.runPromise(HttpServer.addressFormattedWith(Effect.succeed))).port)
}
