import { Cause } from "effect"
import { MissingResult } from "../../QueryError.ts"
import type { AnyCause } from "./node.ts"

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
      Cause.isFailReason(reason) && !keep(reason.error) ? Cause.makeDieReason(reason.error) : reason
    )
  )

/** Effect's rule, which it does not export: errors beside a defect become defects, so no handler can swallow it. */
export const electDefects = (cause: AnyCause): AnyCause =>
  Cause.hasDies(cause) && Cause.hasFails(cause) ? dieUnless(cause, Cause.isDone) : cause
