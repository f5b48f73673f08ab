import type { Schema } from "effect"
import type { AnyCause, AnyEffect } from "../evaluation/node.ts"
import type { SourceMetrics } from "../observing/telemetry.ts"

/** The answer for a key that has no result. It is cached as any value is. */
export const missing = Symbol("missing")

/** A key that wants an answer. The first answer counts, and later ones are ignored. */
export interface Slot {
  readonly key: unknown
  readonly answered: boolean
  succeed(value: unknown): void
  fail(cause: AnyCause): void
}

/** One call to a source. */
export interface Call {
  /** Never empty, nor is any stage. */
  readonly stages: ReadonlyArray<ReadonlyArray<Slot>>
  /** Caches a result that nobody has asked for. */
  prime(key: unknown, value: unknown): void
}

/** What a source that was derived from Schemas knows of itself, for a tool that stores its answers. */
export interface Description {
  /** Tells it from other sources of the same name. It may hold values that must not be shown in a span or a metric. */
  readonly variant: string
  readonly key: Schema.Top
  readonly value: Schema.Top
  readonly error: Schema.Top
}

/** What a source has in common with all its wrappings, which therefore share its cache entries. */
export interface Family {
  readonly name: string
  readonly ignoredServices: ReadonlyArray<string>
  /** Set for `Query.memoize`, where each key is a batch of its own that starts at once and is not reported. */
  readonly isMemo: boolean
  /** Gives the one spelling of a key. */
  readonly normalize?: ((key: unknown) => unknown) | undefined
  /** Whether a failure says only that the key has no result, for which `find` gives None. */
  readonly isAbsence?: ((cause: AnyCause) => boolean) | undefined
  /** Other families that answer from the same rows, such as the counts of a list. Forgetting a key clears them. */
  readonly dependents?: ReadonlyArray<Family> | undefined
  readonly describe?: (() => Description) | undefined
  metrics?: SourceMetrics
}

/** A data source as the engine sees it. Requests share a batch if they name the same object. */
export interface Source {
  readonly family: Family
  /** Whether some keys of a call may be answered while others wait. See Note [Cycles]. */
  readonly piecemeal: boolean
  /** If this fails, so does every slot that it has not answered. */
  execute(call: Call): AnyEffect
}

/** The request for one key. An `optional` one gives an Option. */
export interface KeyRequest {
  readonly source: Source
  readonly key: unknown
  readonly optional: boolean
}

export const slotsOf = (call: Call): ReadonlyArray<Slot> =>
  call.stages.length === 1 ? call.stages[0] : call.stages.flat()

/** The call with only those slots that pass the test; undefined if none does. */
export const narrow = (call: Call, keep: (slot: Slot) => boolean): Call | undefined => {
  const stages = call.stages.map((stage) => stage.filter(keep)).filter((stage) => stage.length > 0)
  return stages.length === 0 ? undefined : { stages, prime: (key, value) => call.prime(key, value) }
}
