/**
 * Note [Bare requests]
 *
 * What a resolver returns is often a bare `get`, and a whole column of them asks one source. Such a request has no
 * stack and nothing to evaluate, so it gets no strand: its cache entry stands for the task, and all the entries are
 * read when the batch has answered. Anything else, and a request whose entry is in no batch or another, gets a strand.
 */
import { Exit } from "effect"
import { missingResult } from "../batching/answers.ts"
import type { Batch } from "../batching/batch.ts"
import { Entry } from "../batching/entry.ts"
import type { Env } from "../batching/env.ts"
import { entryFor, Get, waitFor } from "../batching/request.ts"
import { missing } from "../batching/source.ts"
import { arrayOfSize } from "../collections/arrays.ts"
import type { AnyEffect } from "../evaluation/node.ts"
import { interruption, type Parent, Strand } from "../evaluation/strand.ts"
import type { Job } from "../scheduling/run.ts"

interface Listener {
  taskDone(index: number, failed: boolean, value: unknown): void
}

/** The numbered tasks that a driver has asked for. */
export class DrivenTasks implements Parent, Job {
  private readonly env: Env
  private readonly listener: Listener
  private readonly tasks: Array<Strand | Entry | undefined>
  /** The one batch that the entries in `tasks` belong to. */
  private batch: Batch | undefined = undefined

  constructor(env: Env, listener: Listener, size: number) {
    this.env = env
    this.listener = listener
    this.tasks = arrayOfSize(size)
  }

  start(index: number, effect: AnyEffect): void {
    if (effect instanceof Get && !effect.optional && !effect.source.piecemeal && this.env.isPlain)
      this.ask(index, effect)
    else this.strandAt(index, effect).start()
  }

  interrupt(index: number): void {
    const task = this.tasks[index]
    if (!(task instanceof Entry)) return task?.interrupt()
    this.tasks[index] = undefined
    if (!task.answered) task.leave()
    this.env.run.schedule({ step: () => this.listener.taskDone(index, true, interruption) })
  }

  childDone({ index }: Strand, failed: boolean, value: unknown): void {
    this.tasks[index] = undefined
    this.listener.taskDone(index, failed, value)
  }

  /** The batch has answered. */
  release(): void {
    this.env.run.schedule(this)
  }

  step(): void {
    const { tasks, listener } = this
    for (let index = 0; index < tasks.length; index++) {
      const entry = tasks[index]
      if (!(entry instanceof Entry)) continue
      tasks[index] = undefined
      if (entry.cause !== undefined) listener.taskDone(index, true, entry.cause)
      else if (entry.value !== missing) listener.taskDone(index, false, entry.value)
      else listener.taskDone(index, true, missingResult(this.batch!.source, entry.key))
    }
  }

  private ask(index: number, request: Get): void {
    let entry: Entry
    try {
      entry = entryFor(request, this.env, undefined)!
    } catch (defect) {
      // Hashing a key may throw.
      return this.strandAt(index, Exit.die(defect)).start()
    }
    const { batch } = entry
    if (batch?.source !== request.source || (batch !== this.batch && !this.adopt(batch))) {
      return waitFor(entry, request.source, this.strandAt(index, request))
    }
    entry.attend()
    this.tasks[index] = entry
  }

  /** Waits for the batch as a whole, unless these tasks have one already. */
  private adopt(batch: Batch): boolean {
    if (this.batch !== undefined || batch.env.run !== this.env.run || batch.source.family.isMemo) return false
    this.batch = batch
    batch.park(this)
    return true
  }

  private strandAt(index: number, effect: AnyEffect): Strand<Env> {
    return (this.tasks[index] = new Strand(this.env, this, index, effect))
  }
}
