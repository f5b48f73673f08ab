import * as Cause from "effect/Cause"
import * as Exit from "effect/Exit"
import { BareRequests, isBare, type Requester } from "../batching/bareRequests.ts"
import type { Env } from "../batching/env.ts"
import { waitFor } from "../batching/request.ts"
import { arrayOfSize } from "../collections/arrays.ts"
import type { AnyCause, AnyEffect } from "../evaluation/node.ts"
import {
  type Blocker,
  Failed,
  type Outstanding,
  interruption,
  type Parent,
  Strand,
  Succeeded
} from "../evaluation/strand.ts"

/** The items of an `all` or a `forEach`. */
export interface Work {
  readonly items: ReadonlyArray<unknown>
  readonly toEffect: (item: unknown, index: number) => AnyEffect
  readonly limit: number
}

/** Runs a strand for each item, concurrently, and resumes its owner with their results. Subclasses add an order. */
export class Group implements Parent, Blocker, Requester {
  protected readonly owner: Strand<Env>
  protected readonly env: Env
  protected readonly work: Work
  /** By index; undefined before a child starts and after it is done. */
  protected readonly children: Array<Strand | undefined>
  protected started = 0
  /** Started and not done. */
  protected running = 0
  /** Running and not committed. See Note [Pipelining]. */
  protected uncommitted = 0
  protected outstanding: Outstanding | undefined = undefined
  protected causes: Array<AnyCause> | undefined = undefined
  private readonly results: Array<unknown>
  private requests: BareRequests | undefined = undefined
  private advancing = false
  private cancelled = false

  constructor(owner: Strand<Env>, env: Env, work: Work) {
    this.owner = owner
    this.env = env
    this.work = work
    this.children = arrayOfSize(work.items.length)
    this.results = arrayOfSize(work.items.length)
  }

  begin(): void {
    this.owner.blocker = this
    this.advance()
  }

  childDone(child: Strand, failed: boolean, value: unknown): void {
    this.children[child.index] = undefined
    this.running--
    if (!child.committed) this.uncommitted--
    if (!failed) this.results[child.index] = value
    else if (!child.interrupted || !Cause.hasInterruptsOnly(value as AnyCause))
      this.childFailed(child, value as AnyCause)
    this.advance()
  }

  takeLast(child: Strand<Env>, node: AnyEffect): boolean {
    if (!isBare(node, child.env)) return false
    const entry = (this.requests ??= new BareRequests(this.env, this, this.children.length)).ask(child.index, node)
    if (entry !== undefined) waitFor(entry, node.source, child)
    return true
  }

  answered(index: number, value: unknown): void {
    this.childDone(this.children[index]!, false, value)
  }

  refused(index: number, cause: AnyCause): void {
    this.children[index]!.resume(Failed, cause)
  }

  childCommitted(outstanding: Outstanding | undefined): void {
    this.uncommitted--
    this.outstanding = merge(this.outstanding, outstanding)
    // Through the queue, because commits climb nested groups and the nesting has no bound.
    this.env.run.schedule({ step: () => this.advance() })
  }

  cancel(): void {
    this.cancelled = true
    this.causes ??= []
    this.env.run.schedule({ step: () => this.interruptFrom(0) })
  }

  /** Starts what may start. The first `limit` items all do, even if one has failed: they are concurrent. */
  protected startChildren(): void {
    while (this.hasRoom() && (this.causes === undefined || (this.started < this.work.limit && !this.cancelled))) {
      this.startChild(this.env)
    }
  }

  /** The others are interrupted only when all that is ready has run, so that failures of one batch are all kept. */
  protected childFailed(_: Strand, cause: AnyCause): void {
    if (this.causes === undefined) this.env.run.scheduleLater({ step: () => this.interruptFrom(0) })
    ;(this.causes ??= []).push(cause)
  }

  protected finish(): void {
    if (this.causes === undefined) return this.owner.resume(Succeeded, this.results)
    // Waiters of one batch share a Cause, which should be reported once.
    const reasons = new Set(this.causes.flatMap((cause) => cause.reasons))
    if (this.cancelled) reasons.add(interruption.reasons[0])
    this.owner.resume(Failed, Cause.fromReasons([...reasons]))
  }

  protected hasRoom(): boolean {
    return this.started < this.children.length && this.running < this.work.limit
  }

  protected startChild(env: Env): void {
    const index = this.started++
    const { items, toEffect } = this.work
    let effect: AnyEffect
    try {
      effect = toEffect(items[index], index)
    } catch (defect) {
      effect = Exit.die(defect)
    }
    const child = (this.children[index] = new Strand(env, this, index, effect))
    this.running++
    this.uncommitted++
    child.start()
  }

  protected interruptFrom(index: number): void {
    for (let i = index; i < this.started; i++) {
      this.children[i]?.interrupt()
      if (this.requests?.withdraw(i)) this.refused(i, interruption)
    }
    this.advance()
  }

  protected advance(): void {
    if (this.advancing || this.owner.blocker !== this) return
    this.advancing = true
    this.startChildren()
    this.advancing = false
    const allStarted = this.started === this.children.length
    if (this.running === 0) {
      if (allStarted || this.causes !== undefined) this.finish()
    } else if (
      allStarted &&
      this.uncommitted === 0 &&
      this.causes === undefined &&
      this.owner.env.pipelinedItem !== undefined
    ) {
      this.owner.commit(this.outstanding)
    }
  }
}

/** Where the requests of both are. */
export const merge = (a: Outstanding | undefined, b: Outstanding | undefined): Outstanding | undefined => {
  if (a === undefined || a.batch?.unanswered === 0) return b
  if (b === undefined || b.batch?.unanswered === 0) return a
  if (a.batch !== b.batch) return { batch: undefined, stage: 0 }
  return a.stage >= b.stage ? a : b
}
