/** A `RequestResolver` says with a `NoSuchElementError` that a key has no row. `get` keeps that error; `find` gives None. */
import * as Cause from "effect/Cause"
import * as Exit from "effect/Exit"
import * as Option from "effect/Option"
import { isOnlyMissing } from "../evaluation/causes.ts"
import { type AnyCause, type AnyEffect, Fold } from "../evaluation/node.ts"
import type { Routes } from "./routes.ts"

/** The errors of whole calls, which say nothing of any one key. */
const callErrors = new WeakSet<object>()

export const markAsCallFailure = (cause: AnyCause): void => {
  for (const reason of cause.reasons) {
    if (Cause.isFailReason(reason) && Cause.isNoSuchElementError(reason.error)) callErrors.add(reason.error)
  }
}

export const isNoSuchElement = ({ reasons }: AnyCause): boolean =>
  reasons.length > 0 &&
  reasons.every((it) => Cause.isFailReason(it) && Cause.isNoSuchElementError(it.error) && !callErrors.has(it.error))

const relayed = new WeakSet<object>()

/** The `isAbsence` of a source that passes on what `relay` gives it. */
export const isRelayedAbsence = ({ reasons }: AnyCause): boolean =>
  reasons.length > 0 && reasons.every((reason) => relayed.has(reason))

/** As `find`, for a source that stands in front of another: an absence that is an error stays one, for its own `get`. */
export const relay = (routes: Routes, key: unknown): AnyEffect => {
  const request = routes.request(key, true)
  const { isAbsence } = request.source.family
  if (isAbsence === undefined) return request
  const onFailure = (cause: AnyCause): AnyEffect => {
    if (isAbsence(cause)) for (const reason of cause.reasons) relayed.add(reason)
    return isOnlyMissing(cause) ? Exit.succeed(Option.none()) : Exit.failCause(cause)
  }
  return new Fold(routes.request(key, false), onFailure, (value) => Exit.succeed(Option.some(value)), false)
}
