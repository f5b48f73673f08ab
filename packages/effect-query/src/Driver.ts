/**
 * The engine's entry point for code that schedules work by itself, as a GraphQL executor does. Applications use
 * `Query.run`. A driver evaluates any number of Effects as the tasks of one run, with no fiber for those that are
 * queries, and reports by callback.
 */
import type { Context, Duration, Effect, Fiber } from "effect"
import { Cache } from "./internal/batching/cache.ts"
import type { Env } from "./internal/batching/env.ts"
import type { Task } from "./internal/evaluation/task.ts"
import { DrivenTasks } from "./internal/running/drivenTasks.ts"
import { enclosingTask, maxWaitMillis, newRun } from "./internal/running/start.ts"
import { nothing } from "./internal/scheduling/run.ts"

/** Numbered places, each of which evaluates one Effect at a time. */
export interface Tasks {
  /** Begins an evaluation. The listener may be called before this returns. */
  start(index: number, effect: Effect.Effect<unknown, unknown, unknown>): void
  /** The listener is still called, once the finalizers have run. */
  interrupt(index: number): void
}

/** Receives outcomes: the value, or the Cause if `failed`. It must not throw. */
export interface Listener {
  taskDone(index: number, failed: boolean, value: unknown): void
}

/** A run, or a part of one, that is driven from outside. */
export interface Driver {
  /** Makes `size` places that report to one listener. */
  tasks(listener: Listener, size: number): Tasks
  /** Counts work that the engine cannot see, such as a Promise. Batches wait for it, up to `maxWait`. */
  addBusy(change: 1 | -1): void
  /** Does now, rather than in a microtask, whatever can be done: sends batches and calls listeners. */
  flush(): void
  /** Calls back when the listeners of everything that is ready have been called, and before any batch leaves. */
  afterReady(job: { step(): void }): void
  clearCache(): void
  /** To be called when every task has reported. Calls back once the run's finalizers have run. */
  close(onClosed: () => void): void
}

/** Options of `Driver.open`. */
export interface Options {
  /** As for `Query.run`. */
  readonly maxWait?: Duration.Input | undefined
  /** The fiber that waits for the driver, if one does; `Effect.runSync` works only if it is given. */
  readonly fiber?: Fiber.Fiber<unknown, unknown> | undefined
}

class RunDriver implements Driver {
  private readonly env: Env
  /** The task that waits for this driver, if it has joined a run. */
  private readonly joined: Task<Env> | undefined

  constructor(env: Env, joined: Task<Env> | undefined) {
    this.env = env
    this.joined = joined
    joined?.beginWait()
  }

  tasks(listener: Listener, size: number): Tasks {
    return new DrivenTasks(this.env, listener, size)
  }

  addBusy(change: 1 | -1): void {
    this.env.addUnseen(change)
  }

  flush(): void {
    // In a run that was joined, the caller may be one of several that are about to ask.
    if (this.joined === undefined) this.env.run.enter(nothing)
  }

  afterReady(job: { step(): void }): void {
    this.env.run.scheduleLater(job)
  }

  clearCache(): void {
    this.env.cache.clear()
  }

  close(onClosed: () => void): void {
    if (this.joined === undefined) return this.env.run.enter(() => this.env.run.end(onClosed))
    this.joined.endWait()
    onClosed()
  }
}

/** Starts a run with the given services, or joins the run that they come from. */
export const open = (context: Context.Context<never>, options?: Options): Driver => {
  const task = enclosingTask(context)
  const env = task?.envFor(context) ?? newRun(context, maxWaitMillis(options?.maxWait), new Cache(), options?.fiber)
  return new RunDriver(env, task)
}
