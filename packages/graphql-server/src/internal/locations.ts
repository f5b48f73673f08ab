/** graphql-js finds the line of each error by reading the query from its start. The lexer has noted it on every token. */
import { type ASTNode, GraphQLError, type Source, type SourceLocation } from "graphql"

/** Undefined for nodes that were not parsed from text, or have been stripped of their tokens. */
export const locationsOf = (nodes: ReadonlyArray<ASTNode>): Array<SourceLocation> | undefined =>
  nodes.length > 0 && nodes.every(({ loc }) => loc?.startToken !== undefined)
    ? nodes.map(({ loc }) => ({ line: loc!.startToken.line, column: loc!.startToken.column }))
    : undefined

/** A text up to this length is read quickly enough. */
const shortText = 4096

const relocate = (error: unknown): void => {
  const locations = error instanceof GraphQLError && error.nodes ? locationsOf(error.nodes) : undefined
  if (locations !== undefined) Object.assign(error as GraphQLError, { locations })
}

/**
 * Runs a synchronous part of graphql-js that throws an error or gives an array of them. Meanwhile a long text is hidden
 * from it, and the errors then get their places from the tokens.
 */
export const withoutRereading = <A>(source: Source | undefined, work: () => A): A => {
  if (source === undefined || !(source.body.length > shortText)) return work()
  const { body } = source
  source.body = ""
  try {
    const result = work()
    if (Array.isArray(result)) result.forEach(relocate)
    return result
  } catch (error) {
    relocate(error)
    throw error
  } finally {
    source.body = body
  }
}
