/** Yoga has an executor of its own, which reports some errors otherwise than graphql-js does. */
import { Predicate } from "effect"
import { type ExecutionArgs, type ExecutionResult, getOperationAST, GraphQLError, locatedError } from "graphql"

/** A result, or an entry of a later part of one. */
interface Part extends ExecutionResult {
  readonly path?: ReadonlyArray<string | number>
  readonly incremental?: ReadonlyArray<Part>
  readonly completed?: ReadonlyArray<Part>
}

const toError = (thrown: unknown): Error => {
  if (thrown instanceof Error) return thrown
  return new Error(
    Predicate.hasProperty(thrown, "message") && Predicate.isString(thrown.message) ? thrown.message : String(thrown)
  )
}

/** Whether the null of a field error went to a place above the field. A later part does not show that. */
const hasBubbled = (result: Part, path: NonNullable<GraphQLError["path"]>): boolean =>
  !("id" in result || "path" in result) &&
  path.reduce<unknown>((value, key) => (value as Record<string, unknown> | null)?.[key], result.data) === undefined

/** A field's AggregateError counts as its members, and what is thrown but is no Error keeps its own message. */
const errorsFor = (error: GraphQLError, result: Part): ReadonlyArray<GraphQLError> => {
  const { originalError: cause, nodes, path } = error
  if (path === undefined) return [error]
  const locate = (thrown: unknown): GraphQLError => locatedError(toError(thrown), nodes, path)
  if (cause instanceof AggregateError && cause.errors.length > 0 && typeof path.at(-1) === "string")
    return (hasBubbled(result, path) ? cause.errors.slice(0, 1) : cause.errors).map(locate)
  return cause?.name === "NonErrorThrown" && "thrownValue" in cause ? [locate(cause.thrownValue)] : [error]
}

const withErrors = (part: Part): Part =>
  part.errors === undefined ? part : { ...part, errors: part.errors.flatMap((error) => errorsFor(error, part)) }

/** A result with the errors that Yoga's executor would give. One marked `CRITICAL_ERROR` leaves no data. */
export const asYogaResult = (result: Part): Part => {
  const { incremental, completed } = result
  if (incremental !== undefined) result = { ...result, incremental: incremental.map(withErrors) }
  if (completed !== undefined) result = { ...result, completed: completed.map(withErrors) }
  if (result.errors === undefined || !("data" in result)) return result
  result = withErrors(result)
  return result.errors!.some(({ extensions }) => extensions?.CRITICAL_ERROR) ? { ...result, data: null } : result
}

/** The failure of a subscription's source, placed at the operation. */
export const asYogaSourceError = (thrown: unknown, { document, operationName }: ExecutionArgs): Error => {
  const nodes = getOperationAST(document, operationName)
  const place = (each: unknown): GraphQLError => {
    const originalError = toError(each)
    return new GraphQLError(originalError.message, { originalError, nodes })
  }
  return thrown instanceof AggregateError ? new AggregateError(thrown.errors.map(place), thrown.message) : place(thrown)
}
