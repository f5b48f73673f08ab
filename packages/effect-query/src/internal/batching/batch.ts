import * as Context from "effect/Context"
import * as Scope from "effect/Scope"
import type * as Tracer from "effect/Tracer"
import { arrayOf } from "../collections/arrays.ts"
import { markAsLoadFailure } from "../evaluation/causes.ts"
import { type AnyCause, suspend } from "../evaluation/node.ts"
import { type Parent, Strand } from "../evaluation/strand.ts"
import type { Recording } from "../observing/profile.ts"
import { reportBatch, traced } from "../observing/telemetry.ts"
import type { Departure, Job } from "../scheduling/run.ts"
import type { Table } from "./cache.ts"
import { Entry } from "./entry.ts"
import type { Env } from "./env.ts"
import { type Call, missing, type Source } from "./source.ts"
import { Watch } from "./watch.ts"

/** What waits for a batch as a whole. See Note [Cache hits wait] and Note [Bare requests]. */
interface Parked {
  release(): void
}

/** The keys that go to a source in one call. It is open, then in flight, then finished. */
export class Batch implements Call, Departure, Parent, Job {
  readonly source: Source
  readonly table: Table
  /** That of the first request. */
  readonly env: Env
  entries: Array<Entry> = []
  stages: Array<Array<Entry>> = []
  isOpen = true
  /** False once an uncached request has joined, whose answer must not be made of what the cache holds either. */
  isCached = true
  waiters = 0
  unanswered = 0
  watch: Watch | undefined = undefined
  recording: Recording | undefined = undefined
  askers: Set<Tracer.AnySpan> | undefined = undefined
  span: Tracer.Span | undefined = undefined
  private lastStage = 0
  private strand: Strand | undefined = undefined
  startedAt = 0
  flightIndex = 0
  private generation = 0
  private parked: Array<Parked> | undefined = undefined
  private waiting: Set<Strand> | undefined = undefined

  private constructor(source: Source, table: Table, env: Env) {
    this.source = source
    this.table = table
    this.env = env
  }

  static open(source: Source, table: Table, env: Env): Batch {
    const batch = new Batch(source, table, env)
    if (source.family.isMemo) {
      env.run.schedule(batch)
    } else {
      table.open.push(batch)
      env.run.addPending(batch)
    }
    return batch
  }

  /** The strands of this batch's `load` that wait for keys. */
  get waits(): Set<Strand> {
    return (this.waiting ??= new Set())
  }

  add(key: unknown, stage: number): Entry {
    const entry = new Entry(key, this, stage, undefined)
    this.entries.push(entry)
    this.unanswered++
    if (stage > this.lastStage) this.lastStage = stage
    return entry
  }

  park(parked: Parked): void {
    if (this.parked === undefined) this.parked = arrayOf(parked)
    else this.parked.push(parked)
  }

  close(): void {
    if (!this.isOpen) return
    this.isOpen = false
    const position = this.table.open.indexOf(this)
    if (position === this.table.open.length - 1) this.table.open.pop()
    else if (position >= 0) this.table.open.splice(position, 1)
  }

  step(): void {
    this.close()
    this.send()
  }

  send(): void {
    if (this.unanswered === 0) return
    if (this.unanswered < this.entries.length) this.entries = this.entries.filter((entry) => !entry.answered)
    this.stages = this.lastStage === 0 ? [this.entries] : inStages(this.entries, this.lastStage)
    this.env.run.batchLeft(this)
    this.startedAt = performance.now()
    this.generation = this.table.generation
    const work = traced(
      this,
      suspend(() => this.source.execute(this))
    )
    this.strand = new Strand(this.loadEnv(), this, 0, work)
    this.strand.start()
  }

  prime(key: unknown, value: unknown): void {
    const entry = this.table.entries.get(key)
    if (entry === undefined) {
      // A value read before the cache was cleared may be stale, so it must not come back in.
      if (this.table.generation === this.generation) this.table.prime(key, value)
    } else if (entry.batch === this) entry.succeed(value)
  }

  entryAnswered(waiters: number): void {
    this.waiters -= waiters
    if (--this.unanswered === 0) this.releaseParked()
    else if (this.waiters === 0 && waiters > 0) {
      // The rest may be answered in this same breath, so look again before giving the batch up.
      this.env.run.scheduleLater({ step: () => this.waiters === 0 && this.unanswered > 0 && this.abandon() })
    }
  }

  /** Nobody waits any more: the keys are given up, and the load is interrupted. */
  abandon(): void {
    this.close()
    for (const entry of this.entries) entry.drop()
    this.releaseParked()
    this.strand?.interruptThroughQueue()
  }

  childDone(_: Strand, failed: boolean, value: unknown): void {
    this.strand = undefined
    this.env.run.batchFinished(this)
    if (failed && !this.source.family.isMemo) markAsLoadFailure(value as AnyCause)
    if (this.unanswered > 0) {
      for (const entry of this.entries) {
        if (failed) entry.fail(value as AnyCause)
        else entry.succeed(missing)
      }
    }
    reportBatch(this, failed ? (value as AnyCause) : undefined)
  }

  private releaseParked(): void {
    this.parked?.forEach((parked) => parked.release())
    this.parked = undefined
  }

  /** The load serves every waiter, so it keeps the first one's services and nothing else that is that one's alone. */
  private loadEnv(): Env {
    const { run, redirect, profiling } = this.env
    let context = this.env.context
    if (
      context !== run.context &&
      Context.getOrUndefined(context, Scope.Scope) !== Context.getOrUndefined(run.context, Scope.Scope)
    ) {
      context = Context.add(context, Scope.Scope, run.scope)
    }
    if (this.source.piecemeal) context = (this.watch = new Watch(run)).installIn(context)
    return this.env.with({
      context,
      cached: this.isCached,
      redirect: this.source.family.isMemo ? redirect : undefined,
      batchedItem: undefined,
      pipelinedItem: undefined,
      origin: this,
      profiling: this.recording?.forLoad() ?? profiling
    })
  }
}

const inStages = (entries: ReadonlyArray<Entry>, lastStage: number): Array<Array<Entry>> => {
  const stages = Array.from({ length: lastStage + 1 }, (): Array<Entry> => [])
  for (const entry of entries) stages[entry.stage].push(entry)
  return stages.filter((stage) => stage.length > 0)
}
