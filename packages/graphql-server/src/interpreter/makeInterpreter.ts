import { Cause, Effect, Result, Stream } from "effect"
import {
  type DocumentNode,
  type ExecutionResult,
  type GraphQLSchema,
  type ValidatedExecutionArgs,
  validateExecutionArgs
} from "graphql"
import { executeEffect, sourceEvents } from "../executor/executeEffect.ts"
import { DocumentCache } from "./documentCache.ts"
import { ErrorMask, maskedError } from "./errorMask.ts"
import type { GraphQLRequest, GraphQLResponse, Interpreter, InterpreterOptions } from "./Interpreter.ts"
import { prepareDocument, type Refusal } from "./prepareDocument.ts"

/** The code of the error that answers a mutation in a read-only request. */
export const mutationNotAllowed = "MUTATION_NOT_ALLOWED"

const toResponse = ({ errors, ...result }: ExecutionResult): GraphQLResponse =>
  errors === undefined ? result : { errors: errors.map((error) => error.toJSON()), ...result }

const refusal = (code: string, message: string): GraphQLResponse => ({ errors: [{ message, extensions: { code } }] })

/** An interpreter for a valid schema. That its resolvers need no more than `R` is the caller's claim. */
export const makeInterpreter = <R>(schema: GraphQLSchema, options: InterpreterOptions<R> = {}): Interpreter<R> => {
  const { maxWait, rootValue, contextValue = Effect.void, documentCacheSize = 1_000_000 } = options
  const cache = new DocumentCache(documentCacheSize)

  const documentOf = (text: string): Result.Result<DocumentNode, Refusal> => {
    const cached = cache.get(text)
    if (cached !== undefined) return Result.succeed(cached)
    const prepared = prepareDocument(schema, text)
    if (Result.isSuccess(prepared)) cache.add(text, prepared.success)
    return prepared
  }

  const prepare = (
    { query, variables, operationName, readOnly }: GraphQLRequest,
    contextValue: unknown
  ): ValidatedExecutionArgs | GraphQLResponse => {
    const prepared = documentOf(query)
    if (Result.isFailure(prepared)) return { errors: prepared.failure }
    const args = validateExecutionArgs({
      schema,
      document: prepared.success,
      variableValues: variables,
      operationName,
      rootValue,
      contextValue
    })
    if (!("schema" in args)) return toResponse({ errors: args })
    if (readOnly && args.operation.operation === "mutation") {
      return refusal(mutationNotAllowed, "A mutation cannot run in a read-only request. Over HTTP, send it by POST.")
    }
    return args
  }

  const executeOnce = (args: ValidatedExecutionArgs): Effect.Effect<GraphQLResponse> => {
    const mask = new ErrorMask(options)
    return Effect.map(
      Effect.onExit(executeEffect(args, { maxWait, mapError: mask.mapError }), () => mask.log()),
      toResponse
    )
  }

  const events = (args: ValidatedExecutionArgs): Stream.Stream<GraphQLResponse> => {
    const mask = new ErrorMask(options)
    return Stream.unwrap(sourceEvents(args, { mapError: mask.mapError })).pipe(
      Stream.mapEffect((event) => executeOnce({ ...args, rootValue: event })),
      Stream.catch((error) => Stream.fromEffect(Effect.as(mask.log(), toResponse({ errors: [error] }))))
    )
  }

  /** A defect outside any field is masked like one inside. */
  const maskDefect = (defect: unknown): Effect.Effect<GraphQLResponse> =>
    Effect.as(Effect.logError("The request failed.", Cause.die(defect)), {
      errors: [maskedError(Cause.die(defect), options.unmask).toJSON()],
      data: null
    })

  const prepared = (request: GraphQLRequest): Effect.Effect<ValidatedExecutionArgs | GraphQLResponse, never, R> =>
    Effect.map(contextValue, (context) => prepare(request, context))

  return {
    schema,
    execute: (request) =>
      Effect.catchDefect(
        Effect.flatMap(prepared(request), (args) => {
          if (!("schema" in args)) return Effect.succeed(args)
          return args.operation.operation === "subscription"
            ? Effect.succeed(
                refusal(
                  "SUBSCRIPTION_NOT_ALLOWED",
                  "A subscription needs a transport that streams, such as WebSocket or SSE."
                )
              )
            : executeOnce(args)
        }),
        maskDefect
      ),
    subscribe: (request) =>
      Stream.unwrap(
        Effect.map(prepared(request), (args) => {
          if (!("schema" in args)) return Stream.succeed(args)
          return args.operation.operation === "subscription" ? events(args) : Stream.fromEffect(executeOnce(args))
        })
      ).pipe(Stream.catchCause((cause) => Stream.fromEffect(maskDefect(Cause.squash(cause))))),
    check: (query) =>
      Effect.sync(() => Result.match(documentOf(query), { onFailure: (errors) => errors, onSuccess: () => [] }))
  }
}
