import * as Arr from "effect/Array"
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type * as Schedule from "effect/Schedule"
import { type Call, type Family, missing, narrow, type Slot, slotsOf, type Source } from "../batching/source.ts"
import { type AnyCause, type AnyEffect, Fold, suspend } from "../evaluation/node.ts"
import { Fork } from "../groups/fork.ts"
import { withRejectionsAsErrors } from "./rejections.ts"

/** Makes a call that settles all its slots, and so cannot fail. */
export const settling = (source: Source, call: Call): AnyEffect => {
  const answerRest = (answer: (slot: Slot) => void): AnyEffect => {
    slotsOf(call).forEach(answer)
    return Exit.void
  }
  return new Fold(
    suspend(() => source.execute(call)),
    (cause) => answerRest((slot) => slot.fail(cause)),
    () => answerRest((slot) => slot.succeed(missing)),
    true
  )
}

export const inChunks = (source: Source, size: number, concurrency: number | "unbounded"): Source => ({
  family: source.family,
  piecemeal: true,
  execute: (call) => {
    const slots = slotsOf(call)
    if (slots.length <= size) return source.execute(call)
    const chunks = Arr.chunksOf(slots, size)
    const prime: Call["prime"] = (key, value) => call.prime(key, value)
    if (call.stages.length === 1) {
      return new Fork(chunks, (chunk: ReadonlyArray<Slot>) => settling(source, { stages: [chunk], prime }), {
        concurrency
      })
    }
    // Stages are ordered, so their chunks go one by one, and a failure stops the rest.
    const stageOf = new Map(call.stages.flatMap((stage, index) => stage.map((slot) => [slot, index] as const)))
    const staged = (chunk: Arr.NonEmptyArray<Slot>): AnyEffect =>
      source.execute({ stages: Arr.groupWith(chunk, (a, b) => stageOf.get(a) === stageOf.get(b)), prime })
    return new Fork(chunks, staged, { concurrency: 1 })
  }
})

/** A slot that keeps a typed failure or a rejection to itself, so that its key can be tried again. */
class Attempt implements Slot {
  readonly slot: Slot
  failure: AnyCause | undefined = undefined
  private readonly family: Family

  constructor(slot: Slot, family: Family) {
    this.slot = slot
    this.family = family
  }

  get key(): unknown {
    return this.slot.key
  }

  get answered(): boolean {
    return this.failure !== undefined || this.slot.answered
  }

  succeed(value: unknown): void {
    if (!this.answered) this.slot.succeed(value)
  }

  fail(cause: AnyCause): void {
    if (this.answered) return
    if (Cause.hasFails(withRejectionsAsErrors(cause)) && !this.family.isAbsence?.(cause)) this.failure = cause
    else this.slot.fail(cause)
  }
}

export const retrying = (
  source: Source,
  policy: Schedule.Schedule<unknown> | Effect.Retry.Options<unknown>
): Source => ({
  ...source,
  execute: (call) => {
    let failed: ReadonlyArray<Attempt> = []
    const attempt = Effect.suspend(() => {
      const open = narrow(call, (slot) => !slot.answered)
      if (open === undefined) return Exit.void
      const stages = open.stages.map((stage) => stage.map((slot) => new Attempt(slot, source.family)))
      return Effect.flatMap(settling(source, { ...open, stages }), () => {
        failed = stages.flat().filter(({ failure }) => failure !== undefined)
        return failed.length === 0 ? Exit.void : Exit.failCause(withRejectionsAsErrors(failed[0].failure!))
      })
    })
    return Effect.catch(Effect.retry(attempt, policy as Effect.Retry.Options<unknown>), () =>
      Effect.sync(() => failed.forEach(({ slot, failure }) => slot.fail(failure!)))
    )
  }
})
