import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as References from "effect/References"
import { MissingResult } from "../../QueryError.ts"

export type AnyCause = Cause.Cause<unknown>

/** Keys that a `load` missed in another source. To that load's own callers this is a failure, and no absence. */
const missedByLoads = new WeakSet<MissingResult>()

export const markAsLoadFailure = (cause: AnyCause): void => {
  for (const reason of cause.reasons) {
    if (Cause.isDieReason(reason) && reason.defect instanceof MissingResult) missedByLoads.add(reason.defect)
  }
}

/** Whether nothing went wrong but that keys had no result. */
export const isOnlyMissing = (cause: AnyCause): boolean =>
  Cause.hasDies(cause) &&
  cause.reasons.every(
    (reason) =>
      Cause.isInterruptReason(reason) ||
      (Cause.isDieReason(reason) && reason.defect instanceof MissingResult && !missedByLoads.has(reason.defect))
  )

export const dieUnless = (cause: AnyCause, keep: (error: unknown) => boolean): AnyCause =>
  Cause.fromReasons(
    cause.reasons.map((reason) =>
      Cause.isFailReason(reason) && !keep(reason.error)
        ? Cause.makeDieReason(reason.error).annotate(Context.makeUnsafe(reason.annotations))
        : reason
    )
  )

/** Adds the stack frame that the failure is in, as a fiber does. */
export const withStackFrame = (cause: AnyCause, context: Context.Context<never>): AnyCause => {
  const frame = Context.get(context, References.CurrentStackFrame)
  return frame === undefined || cause.reasons.every(({ annotations }) => annotations.has(Cause.StackTrace.key))
    ? cause
    : Cause.annotate(cause, Context.make(Cause.StackTrace, frame))
}

/** An error that an interruption carries past its handler is dropped, since no type shows it any more. */
export const withoutErrors = (cause: AnyCause): AnyCause =>
  Cause.hasFails(cause) ? Cause.fromReasons(cause.reasons.filter((reason) => !Cause.isFailReason(reason))) : cause

/** Effect's rule, which it does not export: errors beside a defect become defects, so no handler can swallow it. */
export const electDefects = (cause: AnyCause): AnyCause =>
  Cause.hasDies(cause) && Cause.hasFails(cause) ? dieUnless(cause, Cause.isDone) : cause
