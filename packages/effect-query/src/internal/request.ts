import { Cause, Option } from "effect"
import { MissingResult } from "../QueryError.ts"
import { Batch } from "./batch.ts"
import type { Table } from "./cache.ts"
import type { Env } from "./env.ts"
import { type AnyCause, Blocking } from "./node.ts"
import { missing, type Source } from "./source.ts"
import { type Blocker, Evaluate, Failed, interruption, type State, type Strand, Succeeded } from "./strand.ts"
import { reportHits } from "./telemetry.ts"

/** The request for one key. An `optional` one gives an Option. */
export class Get extends Blocking {
  readonly source: Source
  readonly key: unknown
  readonly optional: boolean

  constructor(source: Source, key: unknown, optional: boolean) {
    super()
    this.source = source
    this.key = key
    this.optional = optional
  }

  /** This request as the enclosing `mapDataSources` would have it. */
  within(env: Env): Get {
    return env.redirect === undefined || this.source.family.isMemo ? this : env.redirect(this)
  }

  block(strand: Strand): void {
    const env = strand.env
    const { source, key } = this.within(env)
    const table = env.tableFor(source)
    const cached = env.cached && !env.run.ended
    let entry = cached ? table.entries.get(key) : undefined
    if (entry !== undefined) {
      table.hits++
      if (entry.batch === undefined) return this.hit(strand, table, entry.value)
      if (env.origin !== undefined) (env.run.suspects ??= new Set()).add(env.origin)
    } else {
      const open = table.openBatch(env.run, source)
      const stage = env.after === undefined ? 0 : env.after.stageIn(open)
      if (stage === undefined && env.after!.holds(strand)) return
      entry = (open ?? Batch.open(source, table, env)).add(key, stage ?? 0)
      if (cached) table.entries.set(key, entry)
      else if (!env.cached) entry.batch!.isCached = false
    }
    const batch = entry.batch!
    entry.join(strand)
    env.lane?.ask()
    env.notes?.attach(batch)
    if (env.after !== undefined) strand.commit({ batch, stage: entry.stage })
  }

  private hit(strand: Strand, table: Table, value: unknown): void {
    const hit = new Hit(strand, table, value)
    strand.blocker = hit
    strand.env.run.addHit(hit)
    strand.env.lane?.ask()
    if (strand.env.after !== undefined) strand.commit(undefined)
  }
}

/**
 * Note [Cache hits wait]
 *
 * If a hit went on at once, its next request would leave a round before those of the misses beside it, and one batch
 * would become two. So a hit waits until its neighbours have asked, and then for its source's open batch if there is
 * one. A hit inside a `load` never waits for a batch, which might be waiting for that load.
 */
export class Hit implements Blocker {
  readonly strand: Strand
  readonly table: Table
  private readonly value: unknown

  constructor(strand: Strand, table: Table, value: unknown) {
    this.strand = strand
    this.table = table
    this.value = value
  }

  release(): void {
    if (this.strand.blocker === this) answer(this.strand, this.strand.value as Get, this.value)
  }

  cancel(strand: Strand): void {
    withdraw(strand)
  }
}

export const releaseHits = (hits: ReadonlyArray<Hit>): void => {
  for (const hit of hits) {
    const env = hit.strand.env
    const batch = env.origin === undefined ? hit.table.openBatch(env.run) : undefined
    if (batch === undefined) hit.release()
    else batch.park(hit)
    reportHits(hit.table, env.context)
  }
}

const deliver = (strand: Strand, state: State, value: unknown): void => {
  const lane = strand.env.lane
  if (lane === undefined) strand.resume(state, value)
  else lane.deliver(strand, state, value)
}

export const missingResult = (source: Source, key: unknown): AnyCause =>
  Cause.die(new MissingResult({ source: source.family.name, key }))

export const answer = (strand: Strand, request: Get, value: unknown): void => {
  if (request.optional) deliver(strand, Succeeded, value === missing ? Option.none() : Option.some(value))
  else if (value !== missing) deliver(strand, Succeeded, value)
  else deliver(strand, Failed, missingResult(request.source, request.key))
}

/**
 * Wrappings of a source share values but not failures: a caller that joined another wrapping's request asks again,
 * so that it gets its own retries and never a timeout that its type does not show.
 */
export const refuse = (strand: Strand, request: Get, failed: Source, cause: AnyCause): void => {
  if (request.within(strand.env).source === failed) deliver(strand, Failed, cause)
  else deliver(strand, Evaluate, request)
}

/** Resumes a strand that was interrupted while it waited for an answer. */
export const withdraw = (strand: Strand): void => {
  strand.env.lane?.withdraw()
  strand.resume(Failed, interruption)
}
