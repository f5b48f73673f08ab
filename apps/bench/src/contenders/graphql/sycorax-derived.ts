import { Api } from "@sycorax/graphql-server"
import { Effect } from "effect"
import type { Run } from "../../harness/Row.ts"
import type { Operation } from "../../workloads/schema.ts"
import { api } from "../api.ts"

export const name = "Sycorax interpreter"

export const prepare = ({ query }: Operation): Run => {
  const { execute } = Effect.runSync(Api.interpreter(api))
  return () => Effect.runPromise(execute({ query }))
}
