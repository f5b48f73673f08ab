import { Api } from "@sycorax/graphql-server"
import { NodeListener } from "@sycorax/graphql-server/node"
import { Effect, Scope } from "effect"
import { api } from "../api.ts"

export const name = "Sycorax listener"

export const prepare = async (): Promise<number> =>
  (await Effect.runPromise(Scope.provide(NodeListener.serve(Api.interpreter(api), { port: 0 }), Scope.makeUnsafe())))
    .port
