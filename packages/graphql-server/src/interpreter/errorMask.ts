import { Cause, Effect } from "effect"
import { GraphQLError, type GraphQLResolveInfo } from "graphql"

/** What a client is told of a failure that is not meant for it. */
export const maskedError = (): GraphQLError =>
  new GraphQLError("Internal server error.", { extensions: { code: "INTERNAL_SERVER_ERROR" } })

const exposeReason = (reason: Cause.Reason<unknown>, info: GraphQLResolveInfo): GraphQLError | undefined => {
  if (Cause.isInterruptReason(reason)) return undefined
  if (Cause.isDieReason(reason)) return reason.defect instanceof GraphQLError ? reason.defect : undefined
  if (reason.error instanceof GraphQLError) return reason.error
  return info.parentType.getFields()[info.fieldName]?.extensions.exposeError?.(reason.error)
}

/** Decides what the client sees of each field error of one request, and keeps the hidden causes for the log. */
export class ErrorMask {
  /** By field and then by failure, because one failed batch fails a whole column and is worth one log entry. */
  #hidden: Map<string, Map<unknown, Cause.Cause<unknown>>> | undefined

  readonly mapError = (cause: Cause.Cause<unknown>, info: GraphQLResolveInfo): GraphQLError => {
    const exposed = cause.reasons
      .filter((reason) => !Cause.isInterruptReason(reason))
      .map((reason) => exposeReason(reason, info))
    if (exposed[0] !== undefined && !exposed.includes(undefined)) return exposed[0]

    const coordinate = `${info.parentType.name}.${info.fieldName}`
    this.#hidden ??= new Map()
    this.#hidden.set(coordinate, (this.#hidden.get(coordinate) ?? new Map()).set(Cause.squash(cause), cause))
    return maskedError()
  }

  /** Logs the causes that were hidden. */
  log(): Effect.Effect<void> {
    if (this.#hidden === undefined) return Effect.void
    const entries = [...this.#hidden].flatMap(([coordinate, causes]) =>
      [...causes.values()].map((cause) => Effect.logError(`The field ${coordinate} failed.`, cause))
    )
    return Effect.all(entries, { discard: true })
  }
}
