/** The list of a client's operations, in Apollo's format, for a server that runs only trusted documents. */
import * as G from "graphql"
import { createHash } from "node:crypto"
import { LoadError, locate } from "../load/loaded.ts"
import type { Operation } from "./operations.ts"

/** graphql-js validates an operation only against a schema without faults, and real schemas have some. */
const lenient = (schema: G.GraphQLSchema): G.GraphQLSchema =>
  new G.GraphQLSchema({ ...schema.toConfig(), assumeValid: true })

const faultsOf = (schema: G.GraphQLSchema, document: G.DocumentNode): ReadonlyArray<G.GraphQLError> => {
  const operation = G.getOperationAST(document)
  return operation && !schema.getRootType(operation.operation)
    ? [new G.GraphQLError(`The schema has no ${operation.operation} type.`, { nodes: operation })]
    : G.validate(schema, document)
}

/** It throws a `LoadError` for operations that the schema would refuse. */
export const printManifest = (schema: G.GraphQLSchema, operations: ReadonlyArray<Operation>): string => {
  const checked = lenient(schema)
  const faults = operations.flatMap(({ document }) => faultsOf(checked, document))
  if (faults.length > 0)
    throw new LoadError([...new Set(faults.map((fault) => locate(fault, "An operation")))].join("\n"))
  const entries = Array.from(new Map(operations.map(({ text, document }) => [text, document])), ([body, document]) => {
    const operation = G.getOperationAST(document)
    const id = createHash("sha256").update(body).digest("hex")
    return { id, name: operation?.name?.value ?? "", type: operation?.operation ?? "query", body }
  })
  const manifest = {
    format: "apollo-persisted-query-manifest",
    version: 1,
    generator: "sycorax",
    operations: entries.toSorted((a, b) => (`${a.name} ${a.id}` < `${b.name} ${b.id}` ? -1 : 1))
  }
  return `${JSON.stringify(manifest, undefined, 2)}\n`
}
