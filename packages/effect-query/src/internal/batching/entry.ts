import { arrayOf } from "../collections/arrays.ts"
import type { AnyCause } from "../evaluation/node.ts"
import type { Blocker, Strand } from "../evaluation/strand.ts"
import { answer, refuse, withdraw } from "./answers.ts"
import type { Batch } from "./batch.ts"
import type { Env } from "./env.ts"
import type { KeyRequest, Slot } from "./source.ts"

/** One key of one source: first a part of a batch, with the strands that wait for it, then a cached value. */
export class Entry implements Slot, Blocker {
  readonly key: unknown
  readonly stage: number
  /** Undefined once there is an answer. */
  batch: Batch | undefined
  value: unknown
  cause: AnyCause | undefined = undefined
  private waiters = 0
  /** Most keys have one waiter, which needs no array. A strand that leaves stays listed and is passed over. */
  private first: Strand<Env> | undefined = undefined
  private others: Array<Strand<Env>> | undefined = undefined

  constructor(key: unknown, batch: Batch | undefined, stage: number, value: unknown) {
    this.key = key
    this.stage = stage
    this.batch = batch
    this.value = value
  }

  get answered(): boolean {
    return this.batch === undefined
  }

  join(strand: Strand<Env>): void {
    strand.blocker = this
    if (this.first === undefined) this.first = strand
    else if (this.others === undefined) this.others = arrayOf(strand)
    else this.others.push(strand)
    this.attend()
    strand.env.origin?.waits.add(strand)
  }

  /** Counts one more waiter. */
  attend(): void {
    this.waiters++
    this.batch!.waiters++
  }

  cancel(strand: Strand<Env>): void {
    strand.env.origin?.waits.delete(strand)
    withdraw(strand)
    this.leave()
  }

  leave(): void {
    const batch = this.batch!
    if (--this.waiters === 0 && batch.isOpen) this.drop()
    if (--batch.waiters === 0) batch.abandon()
  }

  /** Gives the key up unanswered, when nobody waits for it. */
  drop(): void {
    if (this.batch === undefined) return
    this.batch.table.forget(this)
    this.batch.unanswered--
    this.batch = undefined
  }

  succeed(value: unknown): void {
    if (this.batch === undefined) return
    this.value = value
    this.settle(this.batch)
  }

  fail(cause: AnyCause): void {
    if (this.batch === undefined) return
    this.batch.table.forget(this)
    this.cause = cause
    this.settle(this.batch)
  }

  private settle(batch: Batch): void {
    const { first, others } = this
    // The batch's own run goes on before others that share the cache, which would otherwise split its next batch.
    batch.env.run.wake()
    this.batch = this.first = this.others = undefined
    if (first !== undefined) this.notify(first, batch)
    if (others !== undefined) for (const strand of others) this.notify(strand, batch)
    batch.entryAnswered(this.waiters)
  }

  private notify(strand: Strand<Env>, batch: Batch): void {
    if (strand.blocker !== this) return
    strand.env.origin?.waits.delete(strand)
    // A strand that waits for a key still holds the request as its value.
    const request = strand.value as KeyRequest
    if (this.cause === undefined) answer(strand, request, this.value)
    else refuse(strand, request, batch.source, this.cause)
  }
}
