import type { Fiber, Scheduler } from "effect"
import type { Run } from "./run.ts"

/** The scheduler of a run's fibers. It passes all work on to the caller's, and counts what is runnable meanwhile. */
export class CountingScheduler implements Scheduler.Scheduler, Scheduler.SchedulerDispatcher {
  readonly executionMode: "sync" | "async"
  private readonly run: Run
  private readonly inner: Scheduler.Scheduler
  private dispatcher: Scheduler.SchedulerDispatcher | undefined

  constructor(run: Run, inner: Scheduler.Scheduler, dispatcher: Scheduler.SchedulerDispatcher | undefined) {
    this.executionMode = inner.executionMode
    this.run = run
    this.inner = inner
    this.dispatcher = dispatcher
  }

  shouldYield(fiber: Fiber.Fiber<unknown, unknown>): boolean {
    return this.inner.shouldYield(fiber)
  }

  makeDispatcher(): Scheduler.SchedulerDispatcher {
    return this
  }

  scheduleTask(task: () => void, priority: number): void {
    this.run.runnable++
    ;(this.dispatcher ??= this.inner.makeDispatcher()).scheduleTask(() => {
      this.run.runnable--
      this.run.enter(task)
    }, priority)
  }

  flush(): void {
    this.dispatcher?.flush()
  }
}
