import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Formatter from "effect/Formatter"
import * as Predicate from "effect/Predicate"
import { type Family, slotsOf, type Source } from "../batching/source.ts"
import { type AnyEffect, MapValue, OnExit, suspend } from "../evaluation/node.ts"
import { AwaitPromise } from "../evaluation/task.ts"
import type { Match } from "./matching.ts"
import { markAsRejection } from "./rejections.ts"

export interface Naming {
  readonly name: string
  readonly ignoreServices?: ReadonlyArray<{ readonly key: string }> | undefined
}

export const familyOf = (
  { name, ignoreServices = [] }: Naming,
  { normalize, isAbsence }: Pick<Family, "normalize" | "isAbsence"> = {}
): Family => ({
  name,
  ignoredServices: ignoreServices.map((service) => service.key),
  isMemo: false,
  normalize,
  isAbsence
})

const noteRejection = (exit: Exit.Exit<unknown, unknown>): AnyEffect => {
  if (Exit.isFailure(exit)) markAsRejection(exit.cause)
  return Exit.void
}

const toEffect = (result: unknown): AnyEffect => {
  if (Effect.isEffect(result)) return result
  return Predicate.isPromiseLike(result) ? new OnExit(new AwaitPromise(result), noteRejection) : Exit.succeed(result)
}

/** Calls a user's `load`, whatever it returns. A signal is costly, so one that declares no use for it gets none. */
export const callLoad = <Input>(load: (input: Input, signal: AbortSignal) => unknown, input: Input): AnyEffect =>
  suspend(() => {
    if (load.length === 1) return toEffect((load as (input: Input) => unknown)(input))
    const controller = new AbortController()
    const loading = suspend(() => toEffect(load(input, controller.signal)))
    return new OnExit(loading, (exit) => {
      if (Exit.isFailure(exit) && Cause.hasInterrupts(exit.cause)) controller.abort()
      return Exit.void
    })
  })

/**
 * A source that loads all the keys of a call at once. It only reads, so the order of stages is of no concern. `select`
 * may leave keys out of what `load` is given.
 */
export const keyedSource = (
  family: Family,
  load: (keys: never, signal: AbortSignal) => unknown,
  match: Match,
  select?: (keys: Array<unknown>) => Array<unknown>
): Source => ({
  family,
  piecemeal: false,
  execute: (call) => {
    const slots = slotsOf(call)
    const keys = slots.map((slot) => slot.key)
    return new MapValue(callLoad(load, (select?.(keys) ?? keys) as never), (rows: unknown) => {
      if (!Array.isArray(rows)) {
        throw new TypeError(`The load of "${family.name}" must give an array, but it gave ${Formatter.format(rows)}.`)
      }
      match(slots, rows, family, keys)
    })
  }
})
