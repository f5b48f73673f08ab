import { execute, parse } from "graphql"
import type { Run } from "../../harness/Row.ts"
import { makeSchema, type Operation } from "../../workloads/schema.ts"
import { loaderResolvers, Loaders } from "../loaders.ts"

export const name = "graphql-js + DataLoader"

const schema = makeSchema(loaderResolvers)

export const prepare = ({ query }: Operation): Run => {
  const document = parse(query)
  return () => execute({ schema, document, contextValue: new Loaders() })
}
