/**
 * Note [Bare requests]
 *
 * The items of a group, or the resolvers of a field, mostly end in a `get`, and all ask one source. Such a request has
 * no stack beneath it and nothing left to evaluate, so no strand waits for it: its entry is kept under the item's
 * index, and all the entries are read when the batch has answered. A request whose entry is in no batch, or in
 * another, is waited for by a strand as usual.
 */
import { arrayOfSize } from "../collections/arrays.ts"
import type { AnyCause, AnyEffect } from "../evaluation/node.ts"
import type { Job } from "../scheduling/run.ts"
import { missingResult } from "./answers.ts"
import type { Batch } from "./batch.ts"
import type { Entry } from "./entry.ts"
import type { Env } from "./env.ts"
import { entryFor, Get } from "./request.ts"
import { missing } from "./source.ts"

/** Whoever has the items. */
export interface Requester {
  answered(index: number, value: unknown): void
  refused(index: number, cause: AnyCause): void
}

/** Whether an Effect is a request whose answer comes with all the others of its batch, and goes straight back. */
export const isBare = (effect: AnyEffect, env: Env): effect is Get =>
  effect instanceof Get && !effect.optional && !effect.source.piecemeal && env.isPlain

export class BareRequests implements Job {
  private readonly env: Env
  private readonly requester: Requester
  private readonly entries: Array<Entry | undefined>
  /** The one batch that the entries belong to. */
  private batch: Batch | undefined = undefined

  constructor(env: Env, requester: Requester, size: number) {
    this.env = env
    this.requester = requester
    this.entries = arrayOfSize(size)
  }

  /** Makes the request and waits for it, or else gives the entry that a strand must wait for. */
  ask(index: number, request: Get): Entry | undefined {
    const entry = entryFor(request, this.env, undefined)!
    const { batch } = entry
    if (batch?.source !== request.source || (batch !== this.batch && !this.adopt(batch))) return entry
    entry.attend()
    this.entries[index] = entry
    return undefined
  }

  /** Stops waiting for an item's request. False if it has none here. */
  withdraw(index: number): boolean {
    const entry = this.entries[index]
    if (entry === undefined) return false
    this.entries[index] = undefined
    if (!entry.answered) entry.leave()
    return true
  }

  /** The batch has answered. */
  release(): void {
    this.env.run.schedule(this)
  }

  step(): void {
    const { entries, requester } = this
    for (let index = 0; index < entries.length; index++) {
      const entry = entries[index]
      if (entry === undefined) continue
      entries[index] = undefined
      if (entry.cause !== undefined) requester.refused(index, entry.cause)
      else if (entry.value !== missing) requester.answered(index, entry.value)
      else requester.refused(index, missingResult(this.batch!.source, entry.key))
    }
  }

  /** Waits for the batch as a whole, unless there is one already. */
  private adopt(batch: Batch): boolean {
    if (this.batch !== undefined || batch.env.run !== this.env.run || batch.source.family.isMemo) return false
    this.batch = batch
    batch.park(this)
    return true
  }
}
