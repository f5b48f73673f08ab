/**
 * Note [Bare requests]
 *
 * What a resolver returns is nearly always a bare `get`, and a whole column of them asks one source. Such a request
 * has no stack and nothing to evaluate, so it gets no strand: its place holds the cache entry, and all the places are
 * read when the batch has answered. Anything else, and any request for which more has to be decided, gets a strand.
 */
import type { Listener, Tasks } from "../Driver.ts"
import { arrayOfSize } from "./arrays.ts"
import { Batch } from "./batch.ts"
import { Entry } from "./entry.ts"
import type { Env } from "./env.ts"
import type { AnyEffect } from "./node.ts"
import { Get, missingResult } from "./request.ts"
import type { Job } from "./run.ts"
import { missing } from "./source.ts"
import { interruption, type Parent, Strand } from "./strand.ts"

export class Places implements Tasks, Parent, Job {
  private readonly env: Env
  private readonly listener: Listener
  private readonly places: Array<Strand | Entry | undefined>
  /** The one batch that the entries in `places` belong to. */
  private batch: Batch | undefined = undefined

  constructor(env: Env, listener: Listener, size: number) {
    this.env = env
    this.listener = listener
    this.places = arrayOfSize(size)
  }

  start(index: number, effect: AnyEffect): void {
    const entry = effect instanceof Get && this.env.isPlain ? this.join(effect) : undefined
    if (entry !== undefined) this.places[index] = entry
    else (this.places[index] = new Strand(this.env, this, index, effect)).start()
  }

  interrupt(index: number): void {
    const place = this.places[index]
    if (!(place instanceof Entry)) return place?.interrupt()
    this.places[index] = undefined
    if (!place.answered) place.leave()
    this.env.run.schedule({ step: () => this.listener.taskDone(index, true, interruption) })
  }

  childDone({ index }: Strand, failed: boolean, value: unknown): void {
    this.places[index] = undefined
    this.listener.taskDone(index, failed, value)
  }

  /** The batch has answered. */
  release(): void {
    this.env.run.schedule(this)
  }

  step(): void {
    const { places, listener } = this
    for (let index = 0; index < places.length; index++) {
      const entry = places[index]
      if (!(entry instanceof Entry)) continue
      places[index] = undefined
      if (entry.cause !== undefined) listener.taskDone(index, true, entry.cause)
      else if (entry.value !== missing) listener.taskDone(index, false, entry.value)
      else listener.taskDone(index, true, missingResult(this.batch!.source, entry.key))
    }
  }

  /** As `Get.block`, if the key is or can be in this batch. Hashing an object may throw, which only a strand catches. */
  private join({ source, key, optional }: Get): Entry | undefined {
    if (optional || source.piecemeal || source.family.isMemo || typeof key === "object") return undefined
    const { env } = this
    const table = env.tableFor(source)
    let entry = table.entries.get(key)
    let batch = entry !== undefined ? entry.batch : table.openBatch(env.run, source)
    // A batch is opened only to be joined: one with no waiter is never sent.
    if ((entry ?? batch ?? this.batch) === undefined) batch = Batch.open(source, table, env)
    if (batch?.source !== source || batch.env.run !== env.run) return undefined
    if (this.batch === undefined) (this.batch = batch).park(this)
    else if (this.batch !== batch) return undefined
    if (entry !== undefined) table.hits++
    else table.entries.set(key, (entry = batch.add(key, 0)))
    entry.attend()
    env.notes?.attach(batch)
    return entry
  }
}
