/**
 * Takes the subgraphs' errors through the planner. It puts each at the field that the error has nulled, but with a path
 * that lacks the indexes of lists. So the path is made anew, from that field's and from what was noted on arrival.
 */
import { Cause, Effect, Predicate } from "effect"
import * as G from "graphql"
import { maskedError } from "../../interpreter/refusal.ts"
import type { Answer } from "../backend.ts"

type Path = ReadonlyArray<string | number>

/** An error as a subgraph sent it. */
interface Arrival {
  readonly error: G.GraphQLFormattedError
  /** The rest of its path, beneath the null that it left. */
  readonly beneath: Path
  /** Whether that null is a whole entity or all the data, so that every field which was asked of it has the error. */
  readonly isOfOwner: boolean
}

/** Among the `extensions`, which the planner keeps when it copies an error. */
const arrival = Symbol("arrival")

const arrivalOf = (data: unknown, error: G.GraphQLFormattedError): Arrival => {
  const { path = [] } = error
  let depth = 0
  while (depth < path.length && Predicate.isObjectOrArray(data)) data = Reflect.get(data, path[depth++])
  const isEntity = depth <= 2 && String(path[0]).endsWith("_entities")
  // Operations that travel together have a prefix on their root fields.
  const beneath = isEntity ? path.slice(2) : path.slice(Math.max(depth, 1))
  return { error, beneath: isEntity && depth < 2 ? [] : beneath, isOfOwner: isEntity }
}

export const forPlanner = ({ data = null, errors }: Answer): G.ExecutionResult => {
  if (errors === undefined) return { data }
  const marked = (error: G.GraphQLFormattedError): G.GraphQLError =>
    new G.GraphQLError(error.message, { path: error.path, extensions: { [arrival]: arrivalOf(data, error) } })
  return { data, errors: errors.map(marked) }
}

/** The planner joins the errors of one field into one. */
const arrivalsIn = (error: unknown): ReadonlyArray<Arrival | undefined> => {
  if (error instanceof AggregateError) return error.errors.flatMap(arrivalsIn)
  const { extensions, originalError } = (error ?? {}) as Partial<G.GraphQLError>
  const found = extensions && (Reflect.get(extensions, arrival) as Arrival | undefined)
  return found === undefined && originalError ? arrivalsIn(originalError) : [found]
}

/** The error of a required field, for the field that requires it. The path beneath the first means nothing there. */
export const inherited = (error: Error): Error => {
  const arrived = arrivalsIn(error).find(Predicate.isNotUndefined)
  if (arrived === undefined) return error
  const own: Arrival = { error: arrived.error, beneath: [], isOfOwner: false }
  return new G.GraphQLError(error.message, { extensions: { [arrival]: own } })
}

/** The failure of one field of the planner's schema. */
class FieldFailure extends Error {
  readonly isNonNull: boolean

  constructor(cause: unknown, info: G.GraphQLResolveInfo) {
    super("A field failed.", { cause })
    this.isNonNull = G.isNonNullType(info.returnType)
  }
}

/** For the executor, which gives such an error the path of its field. */
export const mapError = (cause: Cause.Cause<unknown>, info: G.GraphQLResolveInfo): Error =>
  new FieldFailure(Cause.squash(cause), info)

/** What the planner itself has thrown may quote a subgraph's values, and so goes to the log alone. */
export const answerOf = ({ data, errors }: G.ExecutionResult): Effect.Effect<Answer> => {
  if (errors === undefined) return Effect.succeed({ data })
  const failures = errors.flatMap((error) => {
    const failure = error.originalError instanceof FieldFailure ? error.originalError : undefined
    const { path = [] } = error
    const cause = failure ? failure.cause : error
    return arrivalsIn(cause).map((arrived) => ({ arrived, path, cause, isNonNull: failure?.isNonNull }))
  })
  /** Those of an entity that have reached the very field that failed. Its other fields are null without an error. */
  const exact = new Set(
    failures.flatMap(({ arrived, path, isNonNull }) =>
      arrived?.isOfOwner && arrived.beneath.length > 0 && (isNonNull || arrived.beneath[0] === path.at(-1))
        ? [arrived]
        : []
    )
  )
  const shown = failures.flatMap(({ arrived, path, cause, isNonNull }): ReadonlyArray<G.GraphQLFormattedError> => {
    if (arrived === undefined) return [{ ...maskedError(Cause.die(cause), false).toJSON(), path }]
    const { error, beneath, isOfOwner } = arrived
    if (!isOfOwner) return [{ ...error, path: [...path, ...beneath] }]
    if (!exact.has(arrived)) return [{ ...error, path }]
    return isNonNull || beneath[0] === path.at(-1) ? [{ ...error, path: [...path.slice(0, -1), ...beneath] }] : []
  })
  const thrown = failures.find(({ arrived }) => arrived === undefined)
  const log =
    thrown &&
    Effect.logError(
      `The subgraphs' answers do not fit the supergraph at ${thrown.path.slice(1).join(".") || "a root field"}, as when one refers to an entity that its owner does not find.`,
      Cause.die(thrown.cause)
    )
  return Effect.as(log ?? Effect.void, { data, errors: shown })
}
