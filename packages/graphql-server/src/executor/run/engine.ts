import * as Driver from "@sycorax/effect-query/driver"
import { Context, type Duration, type Fiber } from "effect"

export interface EngineOptions {
  readonly maxWait?: Duration.Input | undefined
  /** The services that resolvers run with. */
  readonly context?: Context.Context<never> | undefined
  /** The fiber that waits for the execution. */
  readonly fiber?: Fiber.Fiber<unknown, unknown> | undefined
}

/** An execution's query run. It is opened on first need, so a schema without Effects pays nothing for it. */
export class Engine {
  private readonly options: EngineOptions
  private driver: Driver.Driver | undefined = undefined
  private effects = 0
  private promises = 0
  private onIdle: (() => void) | undefined = undefined

  constructor(options: EngineOptions) {
    this.options = options
  }

  /** Each Effect of these tasks is counted: `effectBegan` before it starts, `effectEnded` when it has been dealt with. */
  tasks(listener: Driver.Listener, size: number): Driver.Tasks {
    return this.open().tasks(listener, size)
  }

  effectBegan(): void {
    this.effects++
  }

  effectEnded(): void {
    const onIdle = --this.effects === 0 ? this.onIdle : undefined
    if (onIdle === undefined) return
    this.onIdle = undefined
    onIdle()
  }

  /** If any Effect has not ended, finalizers included, calls back when all have, in place of any earlier caller. */
  waitsForEffects(onIdle: () => void): boolean {
    this.onIdle = this.effects > 0 ? onIdle : undefined
    return this.effects > 0
  }

  /** A resolver's Promise is a busy task: what it gives may add to the batches that are pending. */
  promiseBegan(): void {
    if (this.promises++ === 0) this.driver?.addBusy(1)
  }

  promiseEnded(): void {
    if (--this.promises === 0) this.driver?.addBusy(-1)
  }

  /** Runs the job when the results that are at hand have been dealt with, and before the next batch leaves. */
  soon(job: { step(): void }): void {
    if (this.driver === undefined) Promise.resolve().then(() => job.step())
    else this.driver.afterReady(job)
  }

  flush(): void {
    this.driver?.flush()
  }

  clearCache(): void {
    // With a context there may be a run to join, and so a cache, before any Effect has been seen.
    ;(this.options.context === undefined ? this.driver : this.open())?.clearCache()
  }

  /** Calls back when every Effect has ended, finalizers included. */
  close(onClosed: () => void): void {
    if (this.waitsForEffects(() => this.close(onClosed))) return
    if (this.driver === undefined) onClosed()
    else this.driver.close(onClosed)
  }

  private open(): Driver.Driver {
    if (this.driver === undefined) {
      this.driver = Driver.open(this.options.context ?? Context.empty(), this.options)
      if (this.promises > 0) this.driver.addBusy(1)
    }
    return this.driver
  }
}
