import { Context, Scheduler } from "effect"
import type { Batch } from "./batch.ts"
import type { Cache, Partition, Table } from "./cache.ts"
import type { Ticket } from "./patience.ts"
import type { After } from "./pipeline.ts"
import type { Notes } from "./profile.ts"
import type { Get } from "./request.ts"
import type { Lane } from "./rounds.ts"
import type { Run } from "./run.ts"
import type { Source } from "./source.ts"

/** Everything that a query inherits from the queries around it. */
export interface Surroundings {
  readonly context: Context.Context<never>
  readonly cache: Cache
  /** False inside `Query.uncached`. */
  readonly cached: boolean
  /** Applies the aspects of the enclosing `mapDataSources`. */
  readonly redirect: ((request: Get) => Get) | undefined
  /** The place in the nearest "batched" group. */
  readonly lane: Lane | undefined
  /** The place in the nearest "pipelined" group. */
  readonly after: After | undefined
  /** The batch whose `load` this is a part of. */
  readonly origin: Batch | undefined
  readonly notes: Notes | undefined
}

/** Surroundings within a run, with what can be worked out from them once for all the strands that share them. */
export class Env implements Surroundings {
  readonly run: Run
  readonly context: Context.Context<never>
  readonly cache: Cache
  readonly cached: boolean
  readonly redirect: Surroundings["redirect"]
  readonly lane: Lane | undefined
  readonly after: After | undefined
  readonly origin: Batch | undefined
  readonly notes: Notes | undefined
  private partition: Partition | undefined = undefined
  private scheduled: Context.Context<never> | undefined = undefined
  private lastSource: Source | undefined = undefined
  private lastTable: Table | undefined = undefined

  private constructor(run: Run, from: Surroundings, changes: Partial<Surroundings>) {
    this.run = run
    this.context = changes.context ?? from.context
    this.cache = changes.cache ?? from.cache
    this.cached = changes.cached ?? from.cached
    this.redirect = ("redirect" in changes ? changes : from).redirect
    this.lane = ("lane" in changes ? changes : from).lane
    this.after = ("after" in changes ? changes : from).after
    this.origin = changes.origin ?? from.origin
    this.notes = changes.notes ?? from.notes
  }

  static root(run: Run, context: Context.Context<never>, cache: Cache): Env {
    const none = undefined
    return new Env(
      run,
      { context, cache, cached: true, redirect: none, lane: none, after: none, origin: none, notes: none },
      {}
    )
  }

  with(changes: Partial<Surroundings>): Env {
    const env = new Env(this.run, this, changes)
    if (env.context === this.context) {
      env.scheduled = this.scheduled
      if (env.cache === this.cache) env.partition = this.partition
    }
    return env
  }

  /** Whether a request from here goes straight to the cache, and its answer straight back. */
  get isPlain(): boolean {
    return this.cached && !this.run.ended && (this.redirect ?? this.lane ?? this.after ?? this.origin) === undefined
  }

  /** The context for a new fiber: this one, under the run's scheduler. */
  fiberContext(): Context.Context<never> {
    return (this.scheduled ??=
      Context.getOrUndefined(this.context, Scheduler.Scheduler) === this.run.scheduler
        ? this.context
        : Context.add(this.context, Scheduler.Scheduler, this.run.scheduler))
  }

  tableFor(source: Source): Table {
    if (source !== this.lastSource) {
      this.lastTable = (this.partition ??= this.cache.partitionFor(this.context)).tableFor(source)
      this.lastSource = source
    }
    return this.lastTable!
  }

  beginBusy(): Ticket {
    this.lane?.addBusy(1)
    return this.run.beginBusy()
  }

  endBusy(ticket: Ticket): void {
    this.run.endBusy(ticket)
    this.lane?.addBusy(-1)
  }

  addUnseen(change: 1 | -1): void {
    this.run.addUnseen(change)
    this.lane?.addBusy(change)
  }
}
