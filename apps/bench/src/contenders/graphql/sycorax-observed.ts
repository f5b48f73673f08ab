import { Api } from "@sycorax/graphql-server"
import { Cost, Observe } from "@sycorax/graphql-server/wrappers"
import { Effect } from "effect"
import type { Run } from "../../harness/Row.ts"
import type { Operation } from "../../workloads/schema.ts"
import { api } from "../api.ts"

export const name = "Sycorax with metrics and cost"

export const prepare = ({ query }: Operation): Run => {
  const { execute } = Effect.runSync(Api.interpreter(api, { wrappers: [Observe.metrics(), Cost.limit(1000)] }))
  return () => Effect.runPromise(execute({ query }))
}
