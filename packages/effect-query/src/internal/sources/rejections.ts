/** A Promise can fail only by rejecting. To callers that is a defect, but `retry` takes it for the load's error. */
import * as Cause from "effect/Cause"
import type { AnyCause } from "../evaluation/node.ts"

const rejections = new WeakSet<object>()

/** A fiber copies a reason to annotate it, so the mark goes on the defect itself if that can take one. */
const bearerOf = (reason: Cause.Die): object => (Object(reason.defect) === reason.defect ? reason.defect! : reason)

export const markAsRejection = (cause: AnyCause): void => {
  for (const reason of cause.reasons) if (Cause.isDieReason(reason)) rejections.add(bearerOf(reason))
}

/** The cause with each rejection as a typed error. */
export const withRejectionsAsErrors = (cause: AnyCause): AnyCause =>
  Cause.fromReasons(
    cause.reasons.map((reason) =>
      Cause.isDieReason(reason) && rejections.has(bearerOf(reason)) ? Cause.makeFailReason(reason.defect) : reason
    )
  )
