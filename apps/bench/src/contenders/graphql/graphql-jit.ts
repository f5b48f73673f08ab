import { parse } from "graphql"
import { compileQuery, isCompiledQuery } from "graphql-jit"
import type { Run } from "../../harness/Row.ts"
import { makeSchema, type Operation } from "../../workloads/schema.ts"
import { loaderResolvers, Loaders } from "../loaders.ts"

export const name = "graphql-jit + DataLoader"

const schema = makeSchema(loaderResolvers)

export const prepare = ({ query }: Operation): Run => {
  // Leaf serialization stays on: the specification requires it, and every other executor here does it.
  const compiled = compileQuery(schema, parse(query))
  if (!isCompiledQuery(compiled)) throw new AggregateError(compiled.errors ?? [], "graphql-jit refused the query.")
  return () => compiled.query(undefined, new Loaders(), undefined)
}
