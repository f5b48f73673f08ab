import { NodeHttpServer } from "@effect/platform-node"
import { Effect, Layer, ManagedRuntime } from "effect"
import { HttpRouter, HttpServer } from "effect/http"
import { createServer } from "node:http"

export const serveRoutes = async (routes: Layer.Layer<never, unknown, HttpRouter.HttpRouter>): Promise<number> => {
  // No peer logs its requests either.
  const served = HttpRouter.serve(routes, { disableLogger: true, disableListenLog: true })
  const runtime = ManagedRuntime.make(
    Layer.provideMerge(served, NodeHttpServer.layer(createServer, { host: "127.0.0.1", port: 0 }))
  )
  return Number(new URL(await runtime.runPromise(HttpServer.addressFormattedWith(Effect.succeed))).port)
}
