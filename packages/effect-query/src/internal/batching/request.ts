import { Blocking } from "../evaluation/node.ts"
import type { Blocker, Strand } from "../evaluation/strand.ts"
import { noteAsker } from "../observing/askers.ts"
import { reportHits } from "../observing/telemetry.ts"
import type { Job } from "../scheduling/run.ts"
import { answer, withdraw } from "./answers.ts"
import { Batch } from "./batch.ts"
import type { Table } from "./cache.ts"
import { suspect } from "./cycles.ts"
import type { Entry } from "./entry.ts"
import type { Env } from "./env.ts"
import type { KeyRequest, Source } from "./source.ts"

/** What `get` and `find` give: the node that asks for one key. */
export class Get extends Blocking implements KeyRequest {
  readonly source: Source
  readonly key: unknown
  readonly optional: boolean

  constructor(source: Source, key: unknown, optional: boolean) {
    super()
    this.source = source
    this.key = key
    this.optional = optional
  }

  block(strand: Strand<Env>): void {
    const request = strand.env.redirected(this)
    const entry = entryFor(request, strand.env, strand)
    if (entry !== undefined) waitFor(entry, request.source, strand)
  }
}

/**
 * The entry that answers a request: the one in the cache, or else a new one in the source's open batch. The caller
 * must wait for it, as a batch with no waiter is never sent. Undefined if a pipeline holds the strand instead.
 */
export const entryFor = ({ source, key }: KeyRequest, env: Env, strand: Strand | undefined): Entry | undefined => {
  const table = env.tableFor(source)
  const cached = env.cached && !env.run.ended
  let entry = cached ? table.entries.get(key) : undefined
  if (entry !== undefined) {
    table.hits++
    if (entry.batch === undefined) return entry
    if (env.origin !== undefined) suspect(env.origin, env.run)
  } else {
    const open = table.openBatch(env.run, source)
    const stage = env.pipelinedItem === undefined ? 0 : env.pipelinedItem.stageIn(open)
    if (stage === undefined && env.pipelinedItem!.holds(strand!)) return undefined
    entry = (open ?? Batch.open(source, table, env)).add(key, stage ?? 0)
    if (cached) table.entries.set(key, entry)
    else if (!env.cached) entry.batch!.isCached = false
  }
  const batch = entry.batch!
  if (env.context !== batch.env.context) noteAsker(batch, env.context)
  env.profiling?.attach(batch)
  return entry
}

/** Makes a strand, whose value is its request, wait for the entry. */
export const waitFor = (entry: Entry, source: Source, strand: Strand<Env>): void => {
  const { env } = strand
  const { batch, stage } = entry
  if (batch !== undefined) entry.join(strand)
  else env.run.addHit((strand.blocker = new Hit(strand, env.tableFor(source), entry.value)))
  env.batchedItem?.ask()
  if (env.pipelinedItem !== undefined) strand.commit(batch && { batch, stage })
}

/**
 * Note [Cache hits wait]
 *
 * If a hit went on at once, its next request would leave a round before those of the misses beside it, and one batch
 * would become two. So a hit waits until its neighbours have asked, and then for its source's open batch if there is
 * one. A hit inside a `load` never waits for a batch, which might be waiting for that load.
 */
class Hit implements Blocker, Job {
  private readonly strand: Strand<Env>
  private readonly table: Table
  private readonly value: unknown

  constructor(strand: Strand<Env>, table: Table, value: unknown) {
    this.strand = strand
    this.table = table
    this.value = value
  }

  /** The neighbours have asked. */
  step(): void {
    const { env } = this.strand
    const batch = env.origin === undefined ? this.table.openBatch(env.run) : undefined
    if (batch === undefined) this.release()
    else batch.park(this)
    reportHits(this.table, env.context)
  }

  release(): void {
    if (this.strand.blocker === this) answer(this.strand, this.strand.value as Get, this.value)
  }

  cancel(): void {
    withdraw(this.strand)
  }
}
