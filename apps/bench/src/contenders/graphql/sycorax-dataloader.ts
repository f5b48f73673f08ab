import { execute } from "@sycorax/graphql-server/executor"
import { parse } from "graphql"
import type { Run } from "../../harness/Row.ts"
import { makeSchema, type Operation } from "../../workloads/schema.ts"
import { loaderResolvers, Loaders } from "../loaders.ts"

export const name = "Sycorax executor + DataLoader"

const schema = makeSchema(loaderResolvers)

/** The executor with no run at all, which no engine could beat by much. */
export const prepare = ({ query }: Operation): Run => {
  const document = parse(query)
  return () => execute({ schema, document, contextValue: new Loaders() })
}
