/** Rewrites incremental parts in the draft format of 24 August 2022, which has paths in place of ids. */
import { GraphQLError } from "graphql"
import { executionOf } from "../incremental/origin.ts"
import { Fragments } from "./fragments.ts"
import { Place } from "./place.ts"
import type { FormattedSubsequentIncrementalExecutionResult } from "../../internal/versions/types.ts"

type Part = {
  readonly data?: object | null
  readonly errors?: ReadonlyArray<object>
} & Partial<FormattedSubsequentIncrementalExecutionResult>
type Pending = NonNullable<Part["pending"]>[number]
type Entry = NonNullable<Part["incremental"]>[number]
type Completed = NonNullable<Part["completed"]>[number]

/** Follows the data of one response. See Note [Whole fragments]. */
class Translator {
  private root = new Place(undefined)
  /** Absent without `@defer`, or if a wrapper has replaced the data. Entries then pass with the fields they have. */
  private fragments: Fragments | undefined = undefined
  private readonly announced = new Map<string, Pending>()
  private hasLost = false
  private isRefused = false

  translate({ pending = [], incremental = [], completed = [], ...rest }: Part): object {
    for (const entry of pending) this.announced.set(entry.id, entry)
    if (rest.data) this.open(rest.data)
    if (rest.data || this.isRefused) return rest
    const entries: Array<object> = []
    try {
      for (const entry of this.entriesOf(incremental, completed)) entries.push(entry)
      const isIntact = rest.hasNext === false && rest.errors === undefined && !this.hasLost
      if (isIntact) for (const entry of this.fragments?.takeRest() ?? []) entries.push(entry)
    } catch (refusal) {
      if (!(refusal instanceof GraphQLError)) throw refusal
      this.isRefused = true
      entries.push({ data: null, path: [], errors: [refusal] })
    }
    return entries.length > 0 ? { ...rest, incremental: entries } : rest
  }

  private open(data: object): void {
    this.root = new Place(data)
    const execution = executionOf(data)
    this.fragments = execution && new Fragments(execution, this.root)
  }

  private *entriesOf(incremental: ReadonlyArray<Entry>, completed: ReadonlyArray<Completed>): Generator<object> {
    const { fragments } = this
    if (fragments) yield* fragments.takeWhole()
    for (const entry of incremental) {
      yield* this.take(entry)
      if (fragments) yield* fragments.takeWhole()
    }
    for (const { id, errors } of completed) {
      const { path, label } = this.announced.get(id)!
      this.announced.delete(id)
      if (errors === undefined) continue
      const { value, length } = this.root.nearest(path)
      if (Array.isArray(value)) yield { items: null, path: [...path, length], label, errors }
      else {
        this.hasLost = true
        yield { data: null, path, label, errors }
      }
    }
  }

  private *take(entry: Entry): Generator<object> {
    const { fragments } = this
    const { path, label } = this.announced.get(entry.id)!
    if ("items" in entry) {
      const list = this.root.nearest(path)
      yield { items: entry.items, path: [...path, list.length], label, errors: entry.errors }
      for (const value of entry.items) {
        const item = list.add(list.length++, value)
        fragments?.itemArrived(list, item)
      }
      return
    }
    const full = [...path, ...(entry.subPath ?? [])]
    const place = this.root.nearest(full)
    for (const [name, value] of Object.entries(entry.data)) {
      place.add(name, value)
      fragments?.fieldArrived(place, name)
    }
    if (!fragments?.covers(place)) return yield { data: entry.data, path: full, label, errors: entry.errors }
    for (const error of entry.errors ?? [])
      (place.nearest(error.path?.slice(full.length) ?? []).errors ??= []).push(error)
  }
}

/** Makes the translator of one response, to be called with each of its parts in turn. */
export const legacyParts = (): ((part: Part) => object) => {
  const translator = new Translator()
  return (part) => translator.translate(part)
}
