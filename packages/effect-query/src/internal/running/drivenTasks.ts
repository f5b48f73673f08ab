/**
 * Note [Bare requests]
 *
 * What a resolver returns is often a bare `get`, and a whole column of them asks one source. Such a request has no
 * stack and nothing to evaluate, so it gets no strand: its cache entry stands for the task, and all the entries are
 * read when the batch has answered. Anything else, and a request whose entry is in no batch or another, gets a strand.
 * A strand that comes to such a request with nothing left on its stack, as `Service.use` does, is dropped there.
 */
import { Cause } from "effect"
import { missingResult } from "../batching/answers.ts"
import type { Batch } from "../batching/batch.ts"
import { Entry } from "../batching/entry.ts"
import type { Env } from "../batching/env.ts"
import { entryFor, Get, waitFor } from "../batching/request.ts"
import { missing } from "../batching/source.ts"
import { arrayOfSize } from "../collections/arrays.ts"
import { type AnyCause, withStackFrame } from "../evaluation/causes.ts"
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
    if (this.isBare(effect)) this.ask(index, effect, undefined)
    else this.strandAt(index, effect).start()
  }

  takeLast(child: Strand<Env>, node: AnyEffect): boolean {
    if (!this.isBare(node)) return false
    this.ask(child.index, node, child)
    return true
  }

  interrupt(index: number): void {
    const task = this.tasks[index]
    if (!(task instanceof Entry)) return task?.interrupt()
    this.tasks[index] = undefined
    if (!task.answered) task.leave()
    this.env.run.schedule({ step: () => this.fail(index, interruption) })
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
      if (entry.cause !== undefined) this.fail(index, entry.cause)
      else if (entry.value !== missing) listener.taskDone(index, false, entry.value)
      else this.fail(index, missingResult(this.batch!.source, entry.key))
    }
  }

  private isBare(effect: AnyEffect): effect is Get {
    return effect instanceof Get && !effect.optional && !effect.source.piecemeal && this.env.isPlain
  }

  /** `strand` is the one that has come to the request, if any has. */
  private ask(index: number, request: Get, strand: Strand<Env> | undefined): void {
    let entry: Entry
    try {
      entry = entryFor(request, this.env, undefined)!
    } catch (defect) {
      // Hashing a key may throw.
      return this.fail(index, Cause.die(defect))
    }
    const { batch } = entry
    if (batch?.source !== request.source || (batch !== this.batch && !this.adopt(batch))) {
      return waitFor(entry, request.source, strand ?? this.strandAt(index, request))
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

  private fail(index: number, cause: AnyCause): void {
    this.tasks[index] = undefined
    this.listener.taskDone(index, true, withStackFrame(cause, this.env.context))
  }

  private strandAt(index: number, effect: AnyEffect): Strand<Env> {
    return (this.tasks[index] = new Strand(this.env, this, index, effect))
  }
}
