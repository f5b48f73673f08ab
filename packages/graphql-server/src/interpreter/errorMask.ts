import { Cause, Effect } from "effect"
import { GraphQLError, type GraphQLResolveInfo, responsePathAsArray } from "graphql"
import { isGraphQLError, ownError } from "../internal/otherCopies.ts"
import { metaOf } from "../schema/draft/meta.ts"
import type { InterpreterOptions } from "./Interpreter.ts"
import { type AllLimits, shorten } from "./limits.ts"
import { maskedError } from "./refusal.ts"

const exposeDeclared = (failure: unknown, info: GraphQLResolveInfo): GraphQLError | undefined =>
  metaOf(info.parentType.getFields()[info.fieldName] ?? {}).exposeError?.(failure)

/** The error that a failure which is shown as data would otherwise have been. */
export const declaredError = (failure: unknown, info: GraphQLResolveInfo): GraphQLError => {
  const { message, extensions } = exposeDeclared(failure, info) ?? maskedError(Cause.fail(failure), false)
  return new GraphQLError(message, { extensions, path: responsePathAsArray(info.path) })
}

const exposeReason = (reason: Cause.Reason<unknown>, info: GraphQLResolveInfo): GraphQLError | undefined => {
  if (Cause.isInterruptReason(reason)) return undefined
  if (Cause.isDieReason(reason)) return isGraphQLError(reason.defect) ? ownError(reason.defect) : undefined
  if (isGraphQLError(reason.error)) return ownError(reason.error)
  return exposeDeclared(reason.error, info)
}

/** Decides what the client sees of each field error of one request, and keeps the hidden causes for the log. */
export class ErrorMask {
  /** By field and then by failure, because one failed batch fails a whole column and is worth one log entry. */
  #hidden: Map<string, Map<unknown, Cause.Cause<unknown>>> | undefined
  readonly #options: InterpreterOptions<unknown>
  readonly #limits: AllLimits
  #entries = 0
  #unlogged = 0

  constructor(options: InterpreterOptions<unknown>, limits: AllLimits) {
    this.#options = options
    this.#limits = limits
  }

  mapError(cause: Cause.Cause<unknown>, info: GraphQLResolveInfo): GraphQLError {
    try {
      const mapped = this.#options.mapError?.(Cause.squash(cause), { cause, info })
      const exposed = cause.reasons
        .filter((reason) => !Cause.isInterruptReason(reason))
        .map((reason) => mapped ?? exposeReason(reason, info))
      if (exposed[0] !== undefined && !exposed.includes(undefined)) return this.#shortened(exposed[0])
    } catch (defect) {
      // A mapper that throws must not get its own message past the mask.
      cause = Cause.combine(cause, Cause.die(defect))
    }
    this.#keep(cause, `${info.parentType.name}.${info.fieldName}`)
    return this.#shortened(maskedError(cause, this.#options.unmask))
  }

  /** A flood of errors must not keep a defect out of the log. */
  unreported(cause: Cause.Cause<unknown>, coordinate: string): void {
    if (Cause.hasDies(cause) && !isGraphQLError(Cause.squash(cause))) this.#keep(cause, coordinate)
  }

  #keep(cause: Cause.Cause<unknown>, coordinate: string): void {
    const hidden = (this.#hidden ??= new Map())
    const failure = Cause.squash(cause)
    if (hidden.get(coordinate)?.has(failure)) return
    if (this.#entries++ >= this.#limits.maxLogEntries) this.#unlogged++
    else hidden.set(coordinate, (hidden.get(coordinate) ?? new Map()).set(failure, cause))
  }

  #shortened(error: GraphQLError): GraphQLError {
    const message = shorten(error.message, this.#limits)
    return message === error.message ? error : new GraphQLError(message, { extensions: error.extensions })
  }

  /** Logs the causes that were hidden since the last call. */
  log(): Effect.Effect<void> {
    if (this.#hidden === undefined) return Effect.void
    const entries = [...this.#hidden].flatMap(([coordinate, causes]) =>
      [...causes.values()].map((cause) => Effect.logError(`The field ${coordinate} failed.`, cause))
    )
    const { maxLogEntries } = this.#limits
    // Said once, when the limit is first passed.
    if (this.#unlogged > 0 && this.#entries - this.#unlogged <= maxLogEntries) {
      entries.push(
        Effect.logError(`More than ${maxLogEntries} fields failed. The rest are not logged (maxLogEntries).`)
      )
    }
    this.#hidden = undefined
    this.#unlogged = 0
    return Effect.all(entries, { discard: true })
  }
}
