/** A process may hold two copies of graphql: two versions, or the CommonJS and ES builds of one, as under vitest. */
import { GraphQLError, GraphQLSchema } from "graphql"

const tagOf = (value: unknown): unknown => (value as Record<symbol, unknown> | null | undefined)?.[Symbol.toStringTag]

/** Whether it is a `GraphQLError` of any copy. */
export const isGraphQLError = (value: unknown): value is GraphQLError =>
  value instanceof GraphQLError || (value instanceof Error && tagOf(value) === "GraphQLError")

/** The same error, of our copy. */
export const ownError = (error: GraphQLError): GraphQLError => {
  if (error instanceof GraphQLError) return error
  const { message, nodes, source, positions, path, originalError, extensions } = error as GraphQLError
  return new GraphQLError(message, {
    nodes,
    source,
    positions,
    path,
    originalError: originalError ?? error,
    extensions
  })
}

/** Why a value cannot be used, if it is another copy's instance of the class. No copy recognises another's types. */
export const faultOfCopy = (value: unknown, own: abstract new (...args: never) => unknown): string | undefined =>
  value instanceof own || tagOf(value) !== tagOf(own.prototype)
    ? undefined
    : `This ${tagOf(value)} was made by another copy of graphql than the one that Sycorax has loaded. If "npm ls graphql" shows two versions, install one. Under vitest or a bundler, make "graphql" resolve to the file that Node loads, as docs/install.md shows.`

export const assertOwnSchema = (schema: unknown): void => {
  const fault = faultOfCopy(schema, GraphQLSchema)
  if (fault !== undefined) throw new TypeError(fault)
}
