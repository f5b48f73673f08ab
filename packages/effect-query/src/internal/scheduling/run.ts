/**
 * Note [When a batch leaves]
 *
 * Pending batches leave when nothing could still add to them: the queues below are empty, no fiber is runnable, and
 * nothing is busy. A strand is in a queue or waiting, and busy only while it pauses in a long computation. What else
 * can be busy is a fiber (see `Task`) or a Promise. If something stays busy, a timer sends the batches after `maxWait`,
 * so a task that waits for a lock cannot hold back the request of the task that has it. A queue for a lock does not
 * cost that at each turn; see Note [Waiting in vain].
 */
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Scheduler from "effect/Scheduler"
import * as Scope from "effect/Scope"
import { Patience, type Ticket } from "./patience.ts"
import { CountingScheduler } from "./scheduler.ts"

export interface Job {
  step(): void
}

/** What a run needs of a batch. */
export interface Departure {
  readonly waiters: number
  /** Its position in the run's list of batches in flight. */
  flightIndex: number
  close(): void
  send(): void
  abandon(): void
}

/** Batches that may be waiting for one another. See Note [Cycles]. */
export interface Suspects {
  add(batch: Departure): void
  /** Breaks one cycle, if there is one, and says whether it did. */
  failCycle(): boolean
}

/** A run that sends this many rounds of batches without waiting for anything lets the event loop turn. */
const roundsBeforeYield = 4096
/** So do strands that have woken one another this many times over. */
const passesBeforeYield = 1 << 16
const longestTimer = 2 ** 31 - 1
const microtask = Promise.resolve()

export class Run {
  readonly context: Context.Context<never>
  /** How many strands are starting inside one another. */
  depth = 0
  /** How many of the run's fibers wait in the scheduler. */
  runnable = 0
  ended = false
  /** Batches that have left and not finished, in no order. */
  private readonly inFlight: Array<Departure> = []
  /** Batches whose `load` has waited for a key that was already asked for, and so may have closed a cycle. */
  suspects: Suspects | undefined = undefined

  private readonly maxWait: number
  private readonly patience: Patience
  private readonly dispatcher: Scheduler.SchedulerDispatcher | undefined
  private counting: CountingScheduler | undefined = undefined
  private ownScope: Scope.Closeable | undefined = undefined
  private passes = 0
  private draining = false
  private woken = false
  private timer: ReturnType<typeof setTimeout> | undefined = undefined
  private onEnded: (() => void) | undefined = undefined
  // The queues, most urgent first. Each is taken up only when those before it are empty.
  private ready: Array<Job> = []
  private later: Array<Job> = []
  private hits: Array<Job> = []
  private pending: Array<Departure> = []

  constructor(context: Context.Context<never>, maxWait: number, dispatcher?: Scheduler.SchedulerDispatcher) {
    this.context = context
    this.maxWait = maxWait
    this.patience = new Patience(maxWait)
    this.dispatcher = dispatcher
  }

  get scheduler(): CountingScheduler {
    return (this.counting ??= new CountingScheduler(
      this,
      Context.get(this.context, Scheduler.Scheduler),
      this.dispatcher
    ))
  }

  /** A scope that closes with the run. */
  get scope(): Scope.Scope {
    return (this.ownScope ??= Scope.makeUnsafe())
  }

  /** Whether strands should let the event loop turn before they go on. */
  get isOverdue(): boolean {
    return this.draining && this.passes > passesBeforeYield
  }

  schedule(job: Job): void {
    this.ready.push(job)
    this.wake()
  }

  /** Runs the job once everything that can move now has moved. */
  scheduleLater(job: Job): void {
    this.later.push(job)
    this.wake()
  }

  yieldTo(job: Job): void {
    this.scheduler.scheduleTask(() => job.step(), 0)
  }

  /** See Note [Cache hits wait]. */
  addHit(hit: Job): void {
    this.hits.push(hit)
    this.wake()
  }

  addPending(batch: Departure): void {
    this.pending.push(batch)
    this.wake()
  }

  batchLeft(batch: Departure): void {
    batch.flightIndex = this.inFlight.push(batch) - 1
  }

  batchFinished({ flightIndex }: Departure): void {
    const last = this.inFlight.pop()!
    if (flightIndex < this.inFlight.length) (this.inFlight[flightIndex] = last).flightIndex = flightIndex
  }

  beginBusy(): Ticket {
    return this.patience.beginBusy()
  }

  endBusy(ticket: Ticket): void {
    this.patience.endBusy(ticket)
    this.wake()
  }

  /** Counts a driver's work that is no task. */
  addUnseen(change: 1 | -1): void {
    this.patience.addUnseen(change)
    if (change < 0) this.wake()
  }

  /** Makes sure that the queues are looked at. Not at once: the caller may be one of several that are about to ask. */
  wake(): void {
    if (!this.draining && !this.woken) this.drainSoon()
  }

  private drainSoon(): void {
    this.woken = true
    const drain = (): void => {
      this.woken = false
      this.enter(nothing)
    }
    if (this.scheduler.executionMode === "sync") this.scheduler.scheduleTask(drain, 0)
    else microtask.then(drain)
  }

  /** Runs `action` and then everything that follows from it. */
  enter(action: () => void): void {
    if (this.draining) return action()
    this.draining = true
    this.passes = 0
    try {
      action()
      this.drain()
    } finally {
      this.draining = false
    }
    if (this.onEnded !== undefined && !this.lingers()) this.finish(this.onEnded)
  }

  /** Calls back once the batches that nobody waits for have finished. Requests of detached fibers are still served. */
  end(onEnded: () => void): void {
    this.onEnded = onEnded
    this.wake()
  }

  /** Stops waiting for batches that have answered and are still at work. */
  interruptLingering(): void {
    for (const batch of this.inFlight.slice()) if (batch.waiters === 0) batch.abandon()
  }

  private drain(): void {
    for (let rounds = 0; rounds < roundsBeforeYield;) {
      if (this.ready.length > 0) {
        const jobs = this.ready
        this.ready = []
        this.passes++
        for (const job of jobs) job.step()
      } else if (this.later.length > 0) {
        const jobs = this.later
        this.later = []
        for (const job of jobs) job.step()
      } else if (this.hits.length > 0) {
        const hits = this.hits
        this.hits = []
        for (const hit of hits) hit.step()
        rounds++
      } else if (this.pending.length > 0 && this.runnable === 0 && !this.patience.shouldWait()) {
        this.patience.leftInTime()
        this.dispatch()
        rounds++
      } else if (this.suspects === undefined || !this.suspects.failCycle()) {
        return this.watchPending()
      }
    }
    this.yieldTo({ step: nothing })
  }

  private dispatch(): void {
    this.clearTimer()
    const batches = this.pending
    this.pending = []
    for (const batch of batches) batch.close()
    for (const batch of batches) batch.send()
  }

  /** Keeps the `maxWait` timer running for as long as a pending batch has a waiter. */
  private watchPending(): void {
    while (this.pending.length > 0 && this.pending[this.pending.length - 1].waiters === 0) this.pending.pop()
    if (this.pending.length === 0) this.clearTimer()
    else if (this.timer === undefined && this.maxWait <= longestTimer) {
      this.patience.waitBegan()
      this.timer = setTimeout(() => this.enter(() => this.stopWaiting()), this.maxWait)
    }
  }

  private stopWaiting(): void {
    this.patience.leftAtDeadline()
    this.dispatch()
  }

  private clearTimer(): void {
    if (this.timer !== undefined) clearTimeout(this.timer)
    this.timer = undefined
    this.patience.waitEnded()
  }

  private lingers(): boolean {
    for (const batch of this.inFlight) if (batch.waiters === 0) return true
    return false
  }

  private finish(onEnded: () => void): void {
    this.onEnded = undefined
    this.ended = true
    if (this.ownScope === undefined) return onEnded()
    const close = Effect.ignoreCause(Scope.close(this.ownScope, Exit.void), { log: true })
    Effect.runForkWith(this.context)(close, { scheduler: this.scheduler }).addObserver(onEnded)
  }
}

export const nothing = (): void => {}
