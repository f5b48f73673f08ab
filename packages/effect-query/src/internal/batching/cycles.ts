/**
 * Note [Cycles]
 *
 * A `load` may use other sources, so batches can wait for one another. A batch is stuck if its load waits only for
 * keys of stuck batches and can do nothing else. A load that answers all its keys at its end can do nothing else
 * while it waits. A piecemeal one may have another fiber that is about to answer the very key that is needed, so its
 * fibers are watched. The keys that stuck batches wait for fail with a `DependencyCycle`.
 */
import * as Cause from "effect/Cause"
import { DependencyCycle } from "../../QueryError.ts"
import type { Run, Suspects } from "../scheduling/run.ts"
import type { Batch } from "./batch.ts"
import type { Entry } from "./entry.ts"

/** The keys that the batch waits for, if that is all it can do. */
const neededBy = (batch: Batch): Array<Entry> =>
  batch.isOpen || (batch.watch !== undefined && batch.watch.independent.size > 0)
    ? []
    : Array.from(batch.waits, (strand) => strand.blocker as Entry)

/**
 * A cycle of keys that `start` leads to, provided that no batch it depends on can move. `hopeful` gathers the batches
 * that depend on one that can, so that a long chain is walked once and not from each of its links.
 */
const cycleFrom = (start: Batch, hopeful: Set<Batch>): Array<Entry> | undefined => {
  const firstNeed = new Map<Batch, Entry>()
  const reachedFrom = new Map<Batch, Batch | undefined>([[start, undefined]])
  for (const batch of reachedFrom.keys()) {
    const needs = hopeful.has(batch) ? [] : neededBy(batch)
    if (needs.length === 0) {
      for (let link: Batch | undefined = batch; link !== undefined; link = reachedFrom.get(link)) hopeful.add(link)
      return undefined
    }
    firstNeed.set(batch, needs[0])
    for (const entry of needs) if (!reachedFrom.has(entry.batch!)) reachedFrom.set(entry.batch!, batch)
  }
  const path = new Set<Entry>()
  let entry = firstNeed.get(start)!
  for (; !path.has(entry); entry = firstNeed.get(entry.batch!)!) path.add(entry)
  const keys = [...path]
  return keys.slice(keys.indexOf(entry))
}

class SuspectBatches extends Set<Batch> implements Suspects {
  failCycle(): boolean {
    const hopeful = new Set<Batch>()
    for (const batch of this) {
      if (batch.waits.size === 0) this.delete(batch)
      const cycle = cycleFrom(batch, hopeful)
      if (cycle === undefined) continue
      const requests = cycle.map((entry) => ({ source: entry.batch!.source.family.name, key: entry.key }))
      const cause = Cause.die(new DependencyCycle({ requests }))
      for (const entry of cycle) entry.fail(cause)
      return true
    }
    return false
  }
}

/** The batch's `load` waits for a key that was already asked for. The run looks for a cycle once it is at rest. */
export const suspect = (batch: Batch, run: Run): void => {
  run.suspects ??= new SuspectBatches()
  run.suspects.add(batch)
}
