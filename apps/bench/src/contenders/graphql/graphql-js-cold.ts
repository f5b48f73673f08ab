import { graphql } from "graphql"
import type { Run } from "../../harness/Row.ts"
import { makeSchema, type Operation } from "../../workloads/schema.ts"
import { loaderResolvers, Loaders } from "../loaders.ts"

export const name = "graphql-js + DataLoader"

const schema = makeSchema(loaderResolvers)

export const prepare = ({ query }: Operation): Run => {
  let serial = 0
  return () => graphql({ schema, source: `query Q${serial++} ${query}`, contextValue: new Loaders() })
}
