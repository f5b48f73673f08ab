import { Cause, Effect } from "effect"
import { GraphQLError, type GraphQLResolveInfo } from "graphql"
import { metaOf } from "../schema/meta.ts"
import type { InterpreterOptions } from "./Interpreter.ts"

/** What a client is told of a failure that is not meant for it. */
export const maskedError = (cause: Cause.Cause<unknown>, unmask: boolean | undefined): GraphQLError => {
  const code = "INTERNAL_SERVER_ERROR"
  if (!unmask) return new GraphQLError("Internal server error.", { extensions: { code } })
  const [first] = Cause.prettyErrors(cause)
  return new GraphQLError(first?.message || first?.name || "Interrupted.", {
    extensions: { code, cause: Cause.pretty(cause) }
  })
}

const exposeReason = (reason: Cause.Reason<unknown>, info: GraphQLResolveInfo): GraphQLError | undefined => {
  if (Cause.isInterruptReason(reason)) return undefined
  if (Cause.isDieReason(reason)) return reason.defect instanceof GraphQLError ? reason.defect : undefined
  if (reason.error instanceof GraphQLError) return reason.error
  return metaOf(info.parentType.getFields()[info.fieldName] ?? {}).exposeError?.(reason.error)
}

/** Decides what the client sees of each field error of one request, and keeps the hidden causes for the log. */
export class ErrorMask {
  /** By field and then by failure, because one failed batch fails a whole column and is worth one log entry. */
  #hidden: Map<string, Map<unknown, Cause.Cause<unknown>>> | undefined

  readonly #options: InterpreterOptions<unknown>

  constructor(options: InterpreterOptions<unknown>) {
    this.#options = options
  }

  mapError(cause: Cause.Cause<unknown>, info: GraphQLResolveInfo): GraphQLError {
    try {
      const mapped = this.#options.mapError?.(Cause.squash(cause), { cause, info })
      const exposed = cause.reasons
        .filter((reason) => !Cause.isInterruptReason(reason))
        .map((reason) => mapped ?? exposeReason(reason, info))
      if (exposed[0] !== undefined && !exposed.includes(undefined)) return exposed[0]
    } catch (defect) {
      // A mapper that throws must not get its own message past the mask.
      cause = Cause.combine(cause, Cause.die(defect))
    }
    const coordinate = `${info.parentType.name}.${info.fieldName}`
    this.#hidden ??= new Map()
    this.#hidden.set(coordinate, (this.#hidden.get(coordinate) ?? new Map()).set(Cause.squash(cause), cause))
    return maskedError(cause, this.#options.unmask)
  }

  /** Logs the causes that were hidden since the last call. */
  log(): Effect.Effect<void> {
    if (this.#hidden === undefined) return Effect.void
    const entries = [...this.#hidden].flatMap(([coordinate, causes]) =>
      [...causes.values()].map((cause) => Effect.logError(`The field ${coordinate} failed.`, cause))
    )
    this.#hidden = undefined
    return Effect.all(entries, { discard: true })
  }
}
