import * as Context from "effect/Context"
import * as Scheduler from "effect/Scheduler"
import { Act, type AnyEffect } from "../evaluation/node.ts"
import { allowsStandIns } from "../evaluation/standIn.ts"
import type { Outstanding, State, Strand, StrandEnv } from "../evaluation/strand.ts"
import type { Profiling } from "../observing/profile.ts"
import type { Ticket } from "../scheduling/patience.ts"
import type { Job, Run } from "../scheduling/run.ts"
import type { Batch } from "./batch.ts"
import type { Cache, Partition, Table } from "./cache.ts"
import { surelySameServices } from "./services.ts"
import type { KeyRequest, Source } from "./source.ts"

/** An item of a "batched" group, which is told of all that happens inside it. See Note [Rounds]. */
export interface BatchedItem {
  addBusy(change: 1 | -1): void
  /** Counts a request, until it is delivered, taken in turn or withdrawn. */
  ask(): void
  withdraw(): void
  /** Resumes the strand in the item's turn. */
  deliver(strand: Strand, state: State, value: unknown): void
  /** Takes the answer to one `ask`. */
  inTurn(job: Job): void
}

/** An item of a "pipelined" group, which may have started before the earlier ones are done. See Note [Pipelining]. */
export interface PipelinedItem {
  /** The requests of the earlier items. */
  readonly outstanding: Outstanding | undefined
  /** The stage that a new request would have in the given open batch; undefined if it cannot go there. */
  stageIn(batch: Batch | undefined): number | undefined
  /** Holds the strand until the earlier items are done, when it evaluates its value again. False if they are. */
  holds(strand: Strand): boolean
}

/** Everything that a query inherits from the queries around it. */
export interface Surroundings {
  readonly context: Context.Context<never>
  readonly cache: Cache
  /** False inside `Query.uncached`. */
  readonly cached: boolean
  /** Applies the aspects of the enclosing `mapDataSources`. */
  readonly redirect: ((request: KeyRequest) => KeyRequest) | undefined
  /** The item of the nearest "batched" group. */
  readonly batchedItem: BatchedItem | undefined
  /** The item of the nearest "pipelined" group. */
  readonly pipelinedItem: PipelinedItem | undefined
  /** The batch whose `load` this is a part of. */
  readonly origin: Batch | undefined
  readonly profiling: Profiling | undefined
}

/** Surroundings within a run, with what can be worked out from them once for all the strands that share them. */
export class Env implements Surroundings, StrandEnv {
  readonly run: Run
  readonly context: Context.Context<never>
  readonly cache: Cache
  readonly cached: boolean
  readonly redirect: Surroundings["redirect"]
  readonly batchedItem: BatchedItem | undefined
  readonly pipelinedItem: PipelinedItem | undefined
  readonly origin: Batch | undefined
  readonly profiling: Profiling | undefined
  private partition: Partition | undefined = undefined
  private scheduled: Context.Context<never> | undefined = undefined
  private standIns: boolean | undefined = undefined
  private lastSource: Source | undefined = undefined
  private lastTable: Table | undefined = undefined

  private constructor(run: Run, from: Surroundings, changes: Partial<Surroundings>) {
    this.run = run
    this.context = changes.context ?? from.context
    this.cache = changes.cache ?? from.cache
    this.cached = changes.cached ?? from.cached
    this.redirect = ("redirect" in changes ? changes : from).redirect
    this.batchedItem = ("batchedItem" in changes ? changes : from).batchedItem
    this.pipelinedItem = ("pipelinedItem" in changes ? changes : from).pipelinedItem
    this.origin = changes.origin ?? from.origin
    this.profiling = changes.profiling ?? from.profiling
  }

  static root(run: Run, context: Context.Context<never>, cache: Cache): Env {
    const none = undefined
    return new Env(
      run,
      {
        context,
        cache,
        cached: true,
        redirect: none,
        batchedItem: none,
        pipelinedItem: none,
        origin: none,
        profiling: none
      },
      {}
    )
  }

  with(changes: Partial<Surroundings>): this {
    const env = new Env(this.run, this, changes) as this
    if (env.context === this.context) {
      env.scheduled = this.scheduled
      if (env.cache === this.cache) env.partition = this.partition
      env.standIns = this.standIns
    } else if (env.cache === this.cache && surelySameServices(env.context, this.scheduled ?? this.context)) {
      env.partition = this.partition ??= this.cache.partitionFor(this.context)
    }
    return env
  }

  /** Whether a request from here goes straight to the cache, and its answer straight back. */
  get isPlain(): boolean {
    return (
      this.cached &&
      !this.run.ended &&
      (this.redirect ?? this.batchedItem ?? this.pipelinedItem ?? this.origin) === undefined
    )
  }

  get allowsStandIns(): boolean {
    return (this.standIns ??= allowsStandIns(this.context))
  }

  /** The context for a new fiber: this one, under the run's scheduler. */
  fiberContext(): Context.Context<never> {
    return (this.scheduled ??=
      Context.getOrUndefined(this.context, Scheduler.Scheduler) === this.run.scheduler
        ? this.context
        : Context.add(this.context, Scheduler.Scheduler, this.run.scheduler))
  }

  /** The request as the enclosing `mapDataSources` would have it. */
  redirected(request: KeyRequest): KeyRequest {
    return this.redirect === undefined || request.source.family.isMemo ? request : this.redirect(request)
  }

  tableFor(source: Source): Table {
    if (source !== this.lastSource) {
      this.lastTable = (this.partition ??= this.cache.partitionFor(this.context)).tableFor(source)
      this.lastSource = source
    }
    return this.lastTable!
  }

  beginBusy(): Ticket {
    this.batchedItem?.addBusy(1)
    return this.run.beginBusy()
  }

  endBusy(ticket: Ticket): void {
    this.run.endBusy(ticket)
    this.batchedItem?.addBusy(-1)
  }

  addUnseen(change: 1 | -1): void {
    this.run.addUnseen(change)
    this.batchedItem?.addBusy(change)
  }
}

/** The query that changes the run's state, as when it clears the cache. */
export const act = (change: (env: Env) => void): AnyEffect => new Act(change)
