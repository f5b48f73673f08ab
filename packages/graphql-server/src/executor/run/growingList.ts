/**
 * Note [Lists that grow]
 *
 * A generator may be a cursor that fills one object anew for each row, and an async iterator may never end. So, as in
 * graphql-js, an item of such a list is completed before the next is asked for, and a list that a null has taken is read
 * no further. The Effects beneath the items do not start until the list has been read, or very many items of it, so that
 * their requests still share batches.
 */
import type { Cause } from "effect"
import type { Items } from "../incremental/items.ts"
import type { ListPlace } from "../incremental/itemStream.ts"
import { bytesOfValue } from "../plan/rows.ts"
import { Column, type Level } from "./column.ts"
import { failList } from "./errors.ts"
import type { Execution, Nulled, Waiting } from "./execution.ts"

/** How many items are read before what has been put off for them begins. */
export const gatheredItems = 8192

export class GrowingList implements Waiting {
  private readonly execution: Execution
  private readonly list: ListPlace
  private readonly array: Array<unknown> = []
  private readonly level: Level
  private items: Items | undefined = undefined
  private postponed: Array<() => void> = []

  constructor(execution: Execution, list: ListPlace) {
    this.execution = execution
    this.list = list
    this.level = list.column.only([list.place]).fill([this.array])
  }

  get length(): number {
    return this.array.length
  }

  get isNulled(): boolean {
    return this.execution.hasNulls && (this.execution.isStopped || this.level.isNulled(0))
  }

  /** Completes some more items. The array becomes the executor's to change. */
  add(values: Array<unknown>): void {
    const { column, item, complete } = this.list
    this.execution.spend(values.length, values.length * bytesOfValue)
    const positions = values.map(() => this.array.push(null) - 1)
    const owners = values.map(() => 0)
    complete(this.execution, new Column(this.level, column.field, item, owners, positions), values)
  }

  fail(cause: Cause.Cause<unknown>): void {
    failList(this.execution, this.level, 0, cause)
  }

  /** Reads up to `count` items as they come, `least` at a time. `onFull` gets the rest, if there may be any. */
  read(items: Items, count: number, least: number, onFull: (items: Items) => void): void {
    const { execution } = this
    this.items = items
    execution.waits.add(this)
    this.level.payloadOf(0).hold(1)
    const gathered: Array<unknown> = []
    let sinceStarted = 0
    const onRead = (failed: boolean, value: unknown): void => {
      const chunk = failed ? undefined : (value as ReadonlyArray<unknown> | undefined)
      const wanted = count - this.length - gathered.length
      for (const item of chunk?.slice(0, wanted) ?? []) gathered.push(item)
      items.putBack(chunk?.slice(wanted) ?? [])
      if (gathered.length >= Math.min(least, count - this.length) || chunk === undefined) {
        sinceStarted += gathered.length
        this.addPostponing(gathered.splice(0))
      }
      if (failed) this.fail(value as Cause.Cause<unknown>)
      if (chunk === undefined || this.isNulled) return this.end(() => items.close())
      if (this.length === count) return this.end(() => onFull(items))
      if (sinceStarted >= gatheredItems) {
        sinceStarted = 0
        this.startPostponed()
      }
      next()
    }
    const next = (): void => items.read((failed, value) => execution.guard(() => onRead(failed, value)))
    if (count === 0) this.end(() => onFull(items))
    else next()
  }

  sweep(nulled: Nulled | undefined): void {
    if (nulled === undefined || this.isNulled) this.end(() => this.items!.close())
  }

  private addPostponing(values: Array<unknown>): void {
    const outer = this.execution.postponed
    this.execution.postponed = this.postponed
    try {
      this.add(values)
    } finally {
      this.execution.postponed = outer
    }
  }

  private startPostponed(): void {
    for (const start of this.postponed.splice(0)) start()
  }

  private end(leaveItems: () => void): void {
    if (!this.execution.waits.delete(this)) return
    leaveItems()
    this.startPostponed()
    this.level.payloadOf(0).release(1)
  }
}
