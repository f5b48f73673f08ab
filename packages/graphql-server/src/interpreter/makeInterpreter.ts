import { Cause, Effect, Result } from "effect"
import {
  type DocumentNode,
  type ExecutionResult,
  getOperationAST,
  type GraphQLSchema,
  OperationTypeNode
} from "graphql"
import { executeEffect } from "../executor/executeEffect.ts"
import { DocumentCache } from "./documentCache.ts"
import { ErrorMask, maskedError } from "./errorMask.ts"
import type { GraphQLRequest, GraphQLResponse, Interpreter, InterpreterOptions } from "./Interpreter.ts"
import { prepareDocument, type Refusal } from "./prepareDocument.ts"

/** The code of the error that answers a mutation in a read-only request. */
export const mutationNotAllowed = "MUTATION_NOT_ALLOWED"

const toResponse = ({ errors, ...result }: ExecutionResult): GraphQLResponse =>
  errors === undefined ? result : { errors: errors.map((error) => error.toJSON()), ...result }

/** A defect outside any field is masked like one inside. */
const maskDefect = (defect: unknown): Effect.Effect<GraphQLResponse> =>
  Effect.as(Effect.logError("The request failed.", Cause.die(defect)), { errors: [maskedError().toJSON()], data: null })

/** An interpreter for a valid schema. That its resolvers need no more than `R` is the caller's claim. */
export const makeInterpreter = <R>(schema: GraphQLSchema, options: InterpreterOptions = {}): Interpreter<R> => {
  const { maxWait, documentCacheSize = 1_000_000 } = options
  const cache = new DocumentCache(documentCacheSize)

  const documentOf = (text: string): Result.Result<DocumentNode, Refusal> => {
    const cached = cache.get(text)
    if (cached !== undefined) return Result.succeed(cached)
    const prepared = prepareDocument(schema, text)
    if (Result.isSuccess(prepared)) cache.add(text, prepared.success)
    return prepared
  }

  const run = ({ query, variables, operationName, readOnly }: GraphQLRequest): Effect.Effect<GraphQLResponse> => {
    const prepared = documentOf(query)
    if (Result.isFailure(prepared)) return Effect.succeed({ errors: prepared.failure })
    const document = prepared.success

    if (readOnly && getOperationAST(document, operationName)?.operation === OperationTypeNode.MUTATION) {
      const message = "A mutation cannot run in a read-only request. Over HTTP, send it by POST."
      return Effect.succeed({ errors: [{ message, extensions: { code: mutationNotAllowed } }] })
    }

    const mask = new ErrorMask()
    const args = { schema, maxWait, document, variableValues: variables, operationName, mapError: mask.mapError }
    return Effect.map(
      Effect.onExit(executeEffect(args), () => mask.log()),
      toResponse
    )
  }

  return {
    execute: (request) =>
      Effect.catchDefect(
        Effect.suspend(() => run(request)),
        maskDefect
      )
  }
}
