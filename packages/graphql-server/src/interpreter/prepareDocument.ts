import { Result } from "effect"
import {
  type DocumentNode,
  GraphQLError,
  type GraphQLFormattedError,
  type GraphQLSchema,
  parse,
  validate
} from "graphql"

/** Why a request was refused before it ran. */
export type Refusal = ReadonlyArray<GraphQLFormattedError>

const refuse = (code: string, errors: ReadonlyArray<GraphQLError>): Result.Result<never, Refusal> =>
  Result.fail(errors.map((error) => ({ ...error.toJSON(), extensions: { code, ...error.extensions } })))

/** Parses a query and validates it against the schema. */
export const prepareDocument = (schema: GraphQLSchema, text: string): Result.Result<DocumentNode, Refusal> => {
  try {
    const document = parse(text)
    const errors = validate(schema, document)
    return errors.length === 0 ? Result.succeed(document) : refuse("GRAPHQL_VALIDATION_FAILED", errors)
  } catch (error) {
    if (error instanceof GraphQLError) return refuse("GRAPHQL_PARSE_FAILED", [error])
    // graphql-js recurses as deep as the document nests.
    if (error instanceof RangeError) {
      return refuse("GRAPHQL_PARSE_FAILED", [new GraphQLError("The document is nested too deeply.")])
    }
    throw error
  }
}
