import { NodeHttpClient } from "@effect/platform-node"
import { Api } from "@sycorax/graphql-server"
import { Gateway } from "@sycorax/graphql-server/gateway"
import { NodeListener } from "@sycorax/graphql-server/node"
import { Effect, Layer, Scope } from "effect"

export const name = "Sycorax gateway"

export const prepare = (): Promise<number> =>
  Effect.gen(function* () {
    const client = yield* Layer.build(NodeHttpClient.layerUndici)
    const interpreter = Api.interpreter(Gateway.fromSupergraph(process.env.SUPERGRAPH!))
    return (yield* Effect.provideContext(NodeListener.serve(interpreter, { port: 0 }), client)).port
  }).pipe(Scope.provide(Scope.makeUnsafe()), Effect.runPromise)
