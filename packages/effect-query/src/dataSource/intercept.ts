import * as Cause from "effect/Cause"
import type * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Option from "effect/Option"
import {
  type Call,
  type Description,
  missing,
  narrow,
  type Slot,
  slotsOf,
  type Source
} from "../internal/batching/source.ts"
import { suspend } from "../internal/evaluation/node.ts"
import { toDataSource, toRoutes } from "../internal/sources/routes.ts"
import { settling } from "../internal/sources/wrappings.ts"
import type { QueryRun } from "../QueryRun.ts"
import type { Aspect, BatchInfo } from "./aspects.ts"
import type { DataSource } from "./core.ts"

export type { Description }

/** What a source says of one key. `None` is no result. */
export type Answer = Exit.Exit<Option.Option<unknown>, unknown>

/** A call that has not yet reached its source. */
export interface InterceptedCall extends BatchInfo {
  /** Present if the source is a table's. */
  readonly describe?: (() => Description) | undefined
  /** Answers `keys[index]` in the source's place. The first answer counts, and nothing checks its type. */
  readonly answer: (index: number, answer: Answer) => void
  /** Calls the source with the keys that are still open. `onAnswer` hears of each, and of each key that it primes. */
  readonly proceed: (onAnswer?: (key: unknown, answer: Answer) => void) => Effect.Effect<void>
}

type Listener = (key: unknown, answer: Answer) => void

const overheard = (slot: Slot, onAnswer: Listener): Slot => ({
  key: slot.key,
  get answered() {
    return slot.answered
  },
  succeed: (value) => {
    if (!slot.answered) onAnswer(slot.key, Exit.succeed(value === missing ? Option.none() : Option.some(value)))
    slot.succeed(value)
  },
  fail: (cause) => {
    if (!slot.answered && !Cause.hasInterruptsOnly(cause)) onAnswer(slot.key, Exit.failCause(cause))
    slot.fail(cause)
  }
})

const intercepted = (source: Source, call: Call): InterceptedCall => {
  const slots = slotsOf(call)
  return {
    source: source.family.name,
    ...(source.family.describe && { describe: source.family.describe }),
    // Frozen, because `answer` goes by position.
    keys: Object.freeze(slots.map((slot) => slot.key)),
    answer: (index, answer) => {
      if (Exit.isFailure(answer)) slots[index].fail(answer.cause)
      else slots[index].succeed(Option.getOrElse(answer.value, () => missing))
    },
    // A settling call gives its failure to its keys, and the source's services are in the type of the source.
    proceed: (onAnswer = () => {}) =>
      suspend(() => {
        const open = narrow(call, (slot) => !slot.answered)
        if (open === undefined) return Exit.void
        return settling(source, {
          stages: open.stages.map((stage) => stage.map((slot) => overheard(slot, onAnswer))),
          prime: (key, value) => {
            onAnswer(key, Exit.succeed(Option.some(value)))
            call.prime(key, value)
          }
        })
      }) as never
  }
}

/**
 * Stands between a source and its callers, to answer keys in its place or to see its answers. If `handle` fails, so
 * does every key that is still open; one that it leaves has no result. The run's cache stays that of the source.
 */
export const intercept =
  <E2 = never, R2 = never>(
    handle: (call: InterceptedCall) => Effect.Effect<unknown, E2, R2>
  ): Aspect<E2, Exclude<R2, QueryRun>> =>
  <K, A, E, R>(self: DataSource<K, A, E, R>) =>
    toDataSource<K, A, E | E2, R | Exclude<R2, QueryRun>>(
      toRoutes(self).wrap({
        identity: ["intercept", handle],
        wrap: (source) => ({ ...source, execute: (call) => suspend(() => handle(intercepted(source, call))) })
      })
    )
