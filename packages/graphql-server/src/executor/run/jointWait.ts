import type * as Driver from "@sycorax/effect-query/driver"
import { type Cause, Exit } from "effect"
import type { AnyEffect } from "../../internal/results.ts"
import { arrayOfSize } from "../plan/rows.ts"
import { type Column, settled } from "./column.ts"
import type { Execution, Nulled, Waiting } from "./execution.ts"
import type { Next } from "./wait.ts"

/** A column whose values all come from one Effect, which is interrupted when nulls have taken the last of its places. */
export class JointWait implements Driver.Listener, Waiting {
  private readonly execution: Execution
  private readonly column: Column
  private readonly size: number
  private readonly next: Next
  private readonly tasks: Driver.Tasks
  private readonly cancelled = new Set<number>()

  constructor(execution: Execution, column: Column, size: number, next: Next) {
    this.execution = execution
    this.column = column
    this.size = size
    this.next = next
    this.tasks = execution.engine.tasks(this, 1)
  }

  /** The Effect gives an array of its own, with one value for each place. */
  begin(results: AnyEffect): void {
    this.execution.waits.add(this)
    for (let place = 0; place < this.size; place++) this.column.payloadOf(place).hold(1)
    this.execution.engine.effectBegan()
    this.tasks.start(0, results)
  }

  taskDone(_: number, failed: boolean, value: unknown): void {
    const { execution, column, size, cancelled } = this
    if (execution.waits.delete(this)) {
      const values = failed
        ? arrayOfSize(size).fill(Exit.failCause(value as Cause.Cause<unknown>))
        : (value as Array<unknown>)
      for (const place of cancelled) {
        execution.discard(values[place])
        values[place] = settled
      }
      execution.guard(() => {
        this.next(execution, column, values, undefined)
        for (let place = 0; place < size; place++)
          if (cancelled.size === 0 || !cancelled.has(place)) column.payloadOf(place).release(1)
      })
    }
    execution.engine.effectEnded()
  }

  sweep(nulled: Nulled | undefined): void {
    const { column, size, cancelled } = this
    const places: Array<number> = []
    const cancel = (place: number): void => void (cancelled.has(place) || (cancelled.add(place) && places.push(place)))
    if (nulled !== undefined) column.forEachBeneath(nulled, size, cancel)
    else for (let place = 0; place < size; place++) cancel(place)
    if (cancelled.size === size && this.execution.waits.delete(this)) this.tasks.interrupt(0)
    for (const place of places) column.payloadOf(place).release(1)
  }
}
