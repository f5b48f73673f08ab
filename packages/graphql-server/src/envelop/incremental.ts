/** `@defer` and `@stream` as Envelop passes them on: one stream, which starts with the initial result. */
import { Predicate } from "effect"
import type { ExecutionArgs, ExecutionResult, GraphQLSchema } from "graphql"
import { executeValidated, experimentalExecuteIncrementally } from "../executor/execute.ts"
import { legacyParts } from "../executor/legacy/parts.ts"
import { Execution } from "../executor/run/execution.ts"
import type { Outcome } from "../executor/run/operation.ts"
import { validateExecutionArgs } from "../internal/versions/execution.ts"
import { isGraphQL16 } from "../internal/versions/version.ts"
import { mapResults } from "./results.ts"

type Parts = ExecutionResult | AsyncGenerator<ExecutionResult, void, void>

export const hasIncrementalDirectives = (schema: GraphQLSchema): boolean =>
  Boolean(schema.getDirective("defer") ?? schema.getDirective("stream"))

/** For graphql 16. The specification lets a server answer in one piece, and a client of `@defer` has to accept that. */
const executeInOnePiece = (args: ExecutionArgs): Outcome | Promise<Outcome> => {
  const validated = validateExecutionArgs(args)
  return "schema" in validated
    ? executeValidated(new Execution(validated, { incremental: "ignore" }))
    : { errors: validated }
}

const rethrow = (error: unknown): never => {
  throw error
}

/** With `hasPaths`, the parts have the older format, which Yoga sends unless the client asks for graphql 17's. */
export const executeInParts = (args: ExecutionArgs, hasPaths: boolean): Parts | Promise<Parts> => {
  const flatten = (outcome: Outcome): Parts => {
    if (!("initialResult" in outcome)) return outcome
    // Envelop calls every part an ExecutionResult, and the translator passes errors on without reading them.
    const format = (hasPaths ? legacyParts() : (part: object) => part) as (part: object) => ExecutionResult
    return mapResults(outcome.subsequentResults, format, rethrow, format(outcome.initialResult))
  }
  const outcome = isGraphQL16 ? executeInOnePiece(args) : experimentalExecuteIncrementally(args)
  return Predicate.isPromise(outcome) ? outcome.then(flatten) : flatten(outcome)
}
