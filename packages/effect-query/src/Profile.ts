/** What `Query.profile` gives: the batches that a query made. A profile is plain data, timed by the real clock. */
import * as Formatter from "effect/Formatter"

/** The batches of a query, in the order in which they left. */
export interface Profile {
  readonly durationMillis: number
  readonly batches: ReadonlyArray<Batch>
}

/** One call to a data source. */
export interface Batch {
  readonly source: string
  /** All the keys of the call, including those that a query outside the profile added. */
  readonly keys: ReadonlyArray<unknown>
  /** The `Query.label`s under which its keys were asked for. */
  readonly labels: ReadonlyArray<string>
  /** Since the query began. */
  readonly startMillis: number
  readonly durationMillis: number
  /** A batch is still "running" if the query ended before the call did. */
  readonly status: "success" | "failure" | "interrupted" | "running"
}

const shownKeys = 3

const describeKeys = (keys: ReadonlyArray<unknown>): string => {
  const shown = keys.slice(0, shownKeys).map((key) => Formatter.format(key))
  return `[${[...shown, ...(keys.length > shownKeys ? [`+${keys.length - shownKeys}`] : [])].join(", ")}]`
}

const count = (n: number, one: string, many: string): string => `${n} ${n === 1 ? one : many}`

/**
 * Draws a profile as a text waterfall, with bars of up to `width` characters (40 by default).
 *
 * ```text
 * 2 batches, 5 keys, 20.0 ms
 * Books   |█████     | 10.0 ms  [1, 2, 3]
 * Authors |     █████| 10.0 ms  [7, 8]  byline
 * ```
 */
export const render = (self: Profile, options?: { readonly width?: number | undefined }): string => {
  const width = Math.max(1, Math.floor(options?.width ?? 40))
  const column = (millis: number): number => Math.round((millis / (self.durationMillis || 1)) * width)
  const nameWidth = self.batches.reduce((widest, batch) => Math.max(widest, batch.source.length), 0)
  const rows = self.batches.map((batch) => {
    const from = Math.min(column(batch.startMillis), width - 1)
    const to = Math.min(Math.max(column(batch.startMillis + batch.durationMillis), from + 1), width)
    const bar = (" ".repeat(from) + "█".repeat(to - from)).padEnd(width)
    const notes = [...batch.labels, ...(batch.status === "success" ? [] : [`(${batch.status})`])]
    const timing = `${batch.source.padEnd(nameWidth)} |${bar}| ${batch.durationMillis.toFixed(1)} ms`
    return [timing, describeKeys(batch.keys), ...notes].join("  ")
  })
  const keys = self.batches.reduce((sum, batch) => sum + batch.keys.length, 0)
  const total = `${count(rows.length, "batch", "batches")}, ${count(keys, "key", "keys")}, ${self.durationMillis.toFixed(1)} ms`
  return [total, ...rows].join("\n")
}
