import type { Context } from "effect"
import { KeyMap } from "../collections/keyMap.ts"
import { Trie } from "../collections/trie.ts"
import type { Run } from "../scheduling/run.ts"
import type { Batch } from "./batch.ts"
import { Entry } from "./entry.ts"
import { type Difference, difference } from "./services.ts"
import type { Family, Source } from "./source.ts"

export const CacheTypeId = "~sycorax/QueryCache"

/** Entries by services, source and key. Services are told apart by how they differ from the first that were seen. */
export class Cache {
  readonly [CacheTypeId] = CacheTypeId
  private base: Context.Context<never> | undefined = undefined
  private readonly plain = new Partition(this, [])
  private others: Trie<Partition> | undefined = undefined
  readonly tables: Array<Table> = []

  partitionFor(context: Context.Context<never>): Partition {
    return (this.base ??= context) === context ? this.plain : this.partitionAt(difference(this.base, context))
  }

  partitionAt(services: Difference): Partition {
    if (services.length === 0) return this.plain
    return ((this.others ??= new Trie()).at(services.flat()).value ??= new Partition(this, services))
  }

  /** Forgets a key under all services: a write in a transaction outdates what was read outside it too. */
  invalidate(family: Family, key: unknown): void {
    for (const table of this.tables) if (table.family === family) table.invalidate(key)
  }

  clear(): void {
    for (const table of this.tables) table.clear()
  }
}

/** The part of a cache that belongs to one set of services. See Note [Whose services]. */
export class Partition {
  private readonly cache: Cache
  private readonly services: Difference
  private readonly tables = new Map<Family, Table>()

  constructor(cache: Cache, services: Difference) {
    this.cache = cache
    this.services = services
  }

  tableFor(source: Source): Table {
    const family = source.family
    let table = this.tables.get(family)
    if (table === undefined) {
      const relevant = this.services.filter(([key]) => !family.ignoredServices.includes(key))
      if (relevant.length < this.services.length) table = this.cache.partitionAt(relevant).tableFor(source)
      else this.cache.tables.push((table = new Table(family)))
      this.tables.set(family, table)
    }
    return table
  }
}

/** One source's entries under one set of services, with the batches that are still taking keys. */
export class Table {
  readonly family: Family
  readonly entries = new KeyMap<Entry>()
  /** One for each wrapping of the source and each run that shares the cache, so nearly always one at most. */
  readonly open: Array<Batch> = []
  /** Requests answered without a key of their own, and not yet reported to the metrics. */
  hits = 0
  /** Goes up whenever something is invalidated. */
  generation = 0

  constructor(family: Family) {
    this.family = family
  }

  openBatch(run: Run, source?: Source): Batch | undefined {
    for (const batch of this.open) {
      if (batch.env.run === run && (source === undefined || batch.source === source)) return batch
    }
    return undefined
  }

  prime(key: unknown, value: unknown): void {
    this.entries.set(key, new Entry(key, undefined, 0, value))
  }

  forget(entry: Entry): void {
    if (this.entries.get(entry.key) === entry) this.entries.delete(entry.key)
  }

  // A key whose batch has not left yet cannot be stale, so both of these keep it and it is not asked for twice.

  invalidate(key: unknown): void {
    this.generation++
    if (this.entries.get(key)?.batch?.isOpen !== true) this.entries.delete(key)
  }

  clear(): void {
    this.generation++
    const unsent = this.open.flatMap((batch) => batch.entries.filter((entry) => this.entries.get(entry.key) === entry))
    this.entries.clear()
    for (const entry of unsent) this.entries.set(entry.key, entry)
  }
}
