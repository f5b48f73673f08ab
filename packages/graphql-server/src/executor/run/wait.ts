import type * as Driver from "@sycorax/effect-query/driver"
import { Cause } from "effect"
import type { AnyEffect } from "../../internal/results.ts"
import { arrayOfSize } from "../plan/rows.ts"
import { type Column, pick, placesLeft, settled } from "./column.ts"
import { discardAt } from "./discard.ts"
import { completeNull, failWithCause } from "./errors.ts"
import type { Execution, Nulled, Waiting } from "./execution.ts"
import { beforeRejectionsAreReported, handleRejections } from "./rejections.ts"
import { isPending, isPromise, isWork } from "./values.ts"

/** What follows a wait. `subjects` are the objects that the values are about, if they are not the values themselves. */
export type Next = (
  execution: Execution,
  column: Column,
  values: Array<unknown>,
  subjects: Array<unknown> | undefined
) => void

const longestTimer = 2 ** 31 - 1

/** Goes on with the places that are not settled, at once unless some of their values are still to come. */
export const whenReady = (
  execution: Execution,
  column: Column,
  values: Array<unknown>,
  subjects: Array<unknown> | undefined,
  next: Next
): void => {
  if (values.some(isPending)) new Wait(execution, column, values, subjects, next).begin()
  else proceed(execution, column, values, subjects, next)
}

export const proceed = (
  execution: Execution,
  column: Column,
  values: Array<unknown>,
  subjects: Array<unknown> | undefined,
  next: Next
): void => {
  if (!values.includes(settled)) return next(execution, column, values, subjects)
  const places = placesLeft(values)
  if (places.length > 0) next(execution, column.only(places), pick(values, places), subjects && pick(subjects, places))
}

/**
 * A column with values still to come. It goes on as a whole, which keeps steps wide. But a failure counts as soon as
 * it is known, and values that have come wait for a straggler only until the microtasks have run, for a getter or a
 * resolver may lead to a rejection that must have a handler by then. For the sake of batches, those that wait for an
 * Effect or have a batch resolver beneath them wait as long as a request would: `maxWait`.
 */
export class Wait implements Driver.Listener, Waiting {
  private readonly execution: Execution
  private readonly column: Column
  /** A place is `settled` here while its value is still to come, and again once it has been passed on. */
  private readonly values: Array<unknown>
  private readonly subjects: Array<unknown> | undefined
  private readonly next: Next
  private readonly coming: Array<Driver.Tasks | PromiseLike<unknown> | undefined>
  private tasks: Driver.Tasks | undefined = undefined
  /** Starts at one, so that nothing is passed on before `begin` is through. */
  private outstanding = 1
  private arrived = 0
  private isWatched = false
  /** While the clock runs, the values that have come and have not been searched for Promises. */
  private parked: Array<unknown> | undefined = undefined
  private onEnd: (() => void) | undefined = undefined
  private timer: ReturnType<typeof setTimeout> | undefined = undefined

  constructor(
    execution: Execution,
    column: Column,
    values: Array<unknown>,
    subjects: Array<unknown> | undefined,
    next: Next
  ) {
    this.execution = execution
    this.column = column
    this.values = values
    this.subjects = subjects
    this.next = next
    this.coming = arrayOfSize(values.length)
  }

  /** `onEnd` is called when no value is outstanding, before the last are passed on. */
  begin(onEnd?: () => void): void {
    const { execution, column, values } = this
    if (execution.postponed !== undefined && values.some(isWork)) return this.postpone(execution.postponed, onEnd)
    this.onEnd = onEnd
    execution.waits.add(this)
    for (let place = 0; place < values.length; place++) {
      const value = values[place]
      if (value === settled) continue
      values[place] = settled
      if (execution.isNulled(column, place)) {
        this.discard(value)
      } else {
        column.payloadOf(place).hold(1)
        this.take(place, value)
      }
    }
    this.countDown(false)
  }

  /** As `begin`, for the usual column: every value is an Effect, and all the places are in one payload. */
  beginWork(): void {
    const { execution, column, values, coming } = this
    if (execution.postponed !== undefined) return this.begin()
    const tasks = (this.tasks = execution.engine.tasks(this, values.length))
    const [payload] = column.level.payloads
    execution.waits.add(this)
    for (let place = 0; place < values.length; place++) {
      const work = values[place] as AnyEffect
      values[place] = settled
      if (execution.isNulled(column, place)) continue
      payload.hold(1)
      this.outstanding++
      execution.engine.effectBegan()
      coming[place] = tasks
      tasks.start(place, work)
    }
    this.countDown(false)
  }

  private postpone(starts: Array<() => void>, onEnd: (() => void) | undefined): void {
    const payload = this.column.payloadOf(0)
    handleRejections(this.values)
    payload.hold(1)
    starts.push(() => {
      this.begin(onEnd)
      payload.release(1)
    })
  }

  private discard(value: unknown): void {
    if (this.subjects === undefined) discardAt(this.execution, this.column, value)
    else this.execution.discard(value)
  }

  taskDone(place: number, failed: boolean, value: unknown): void {
    if (this.coming[place] !== undefined) this.receive(place, failed, value, false)
    this.execution.engine.effectEnded()
  }

  sweep(nulled: Nulled | undefined): void {
    const size = this.coming.length
    this.outstanding++
    if (nulled !== undefined) this.column.forEachBeneath(nulled, size, (place) => this.cancel(place))
    else for (let place = 0; place < size; place++) this.cancel(place)
    this.countDown(false)
  }

  private cancel(place: number): void {
    const { execution, column, coming, values } = this
    const pending = coming[place]
    if (pending !== undefined) {
      coming[place] = undefined
      this.outstanding--
      if (isPromise(pending)) {
        execution.engine.promiseEnded()
        execution.discard(pending)
      } else pending.interrupt(place)
    } else if (values[place] !== settled) {
      this.discard(values[place])
      values[place] = settled
      this.arrived--
    } else return
    column.payloadOf(place).release(1)
  }

  /** Starts the clock, if some values have come and others have not. */
  step(): void {
    if (this.outstanding === 0 || this.arrived === 0) {
      this.isWatched = false
    } else if (this.tasks === undefined && !this.execution.selectsBatchResolver(this.column.field)) {
      beforeRejectionsAreReported(() => this.passOn())
    } else {
      const maxWait = this.execution.maxWaitMillis
      this.parked = []
      this.park(this.values.slice())
      if (maxWait <= longestTimer) this.timer ??= setTimeout(() => this.passOn(), maxWait)
    }
  }

  private park(value: unknown): void {
    if (this.parked?.push(value) === 1) beforeRejectionsAreReported(() => handleRejections(this.parked?.splice(0)))
  }

  private take(place: number, value: unknown): void {
    if (isWork(value)) {
      this.outstanding++
      const tasks = (this.tasks ??= this.execution.engine.tasks(this, this.coming.length))
      this.execution.engine.effectBegan()
      this.coming[place] = tasks
      tasks.start(place, value)
    } else if (isPromise(value)) {
      this.outstanding++
      const promise = (this.coming[place] = this.execution.promiseOf(value))
      this.execution.engine.promiseBegan()
      promise.then(
        (result) => this.promiseDone(place, promise, false, result),
        (error) => this.promiseDone(place, promise, true, Cause.die(error))
      )
    } else {
      this.arrive(place, value)
    }
  }

  private arrive(place: number, value: unknown): void {
    this.values[place] = value
    this.arrived++
    if (this.parked !== undefined) this.park(value)
  }

  private promiseDone(place: number, promise: PromiseLike<unknown>, failed: boolean, value: unknown): void {
    if (this.coming[place] !== promise) return failed ? undefined : this.discard(value)
    this.execution.engine.promiseEnded()
    this.receive(place, failed, value, true)
  }

  private receive(place: number, failed: boolean, value: unknown, isAlone: boolean): void {
    const { execution, column } = this
    this.coming[place] = undefined
    try {
      if (failed) {
        failWithCause(execution, column, place, value as Cause.Cause<unknown>)
        column.payloadOf(place).release(1)
      } else if (this.subjects === undefined && (value === null || value === undefined)) {
        completeNull(execution, column, place)
        column.payloadOf(place).release(1)
      } else if (this.subjects === undefined) {
        // `next` looks at the value again, so it may be pending in its turn.
        this.arrive(place, value)
      } else this.take(place, value)
      this.countDown(isAlone)
    } catch (error) {
      execution.onAbort(error)
    }
  }

  /** The engine answers many places in one breath, so the clock is not started until it is through. */
  private countDown(isAlone: boolean): void {
    if (--this.outstanding === 0) {
      this.execution.waits.delete(this)
      this.onEnd?.()
      this.passOn()
    } else if (this.arrived > 0 && !this.isWatched) {
      this.isWatched = true
      if (isAlone) this.step()
      else this.execution.engine.soon(this)
    }
  }

  private passOn(): void {
    const { execution, column, values, subjects, arrived } = this
    if (this.timer !== undefined) clearTimeout(this.timer)
    this.timer = this.parked = undefined
    this.isWatched = false
    if (arrived === 0) return
    this.arrived = 0
    const isWhole = arrived === values.length && this.outstanding === 0
    const places = isWhole ? undefined : placesLeft(values)
    const part = places === undefined ? column : column.only(places)
    const taken = places === undefined ? values : pick(values, places)
    if (places !== undefined) for (const place of places) values[place] = settled
    execution.guard(() => {
      this.next(execution, part, taken, places === undefined ? subjects : subjects && pick(subjects, places))
      if (part.level.payloads.length === 1) part.level.payloads[0].release(arrived)
      else for (let place = 0; place < arrived; place++) part.payloadOf(place).release(1)
    })
  }
}
