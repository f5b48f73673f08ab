import { availableParallelism, cpus } from "node:os"
import type { Measurement } from "./measure.ts"
import type { Reading } from "./Probe.ts"

export const quantile = (samples: ReadonlyArray<number>, q: number): number => {
  const sorted = samples.toSorted((a, b) => a - b)
  const rank = (sorted.length - 1) * q
  return sorted[Math.floor(rank)] + (sorted[Math.ceil(rank)] - sorted[Math.floor(rank)]) * (rank % 1)
}

export const formatTime = (millis: number): string =>
  millis < 1 ? `${(millis * 1000).toFixed(1)} µs` : `${millis.toFixed(2)} ms`

const linesOf = ({ row, backendCalls, contenders }: Measurement): Array<Array<string>> => {
  const ours = quantile(contenders[0].samples, 0.5)
  return contenders.map(({ name, target, samples }, position) => {
    const median = quantile(samples, 0.5)
    const spread = (quantile(samples, 0.75) - quantile(samples, 0.25)) / median
    const ratio = median / ours
    return [
      position === 0 ? row : "",
      name,
      String(backendCalls),
      formatTime(median),
      `${Math.round(spread * 100)}%`,
      `${ratio.toFixed(2)}x`,
      target === undefined ? "" : `${target}x ${ratio >= target ? "met" : "missed"}`
    ]
  })
}

const lineOf = ({ row, what, value, unit, atMost }: Reading & { readonly row: string }): Array<string> => [
  row,
  what,
  "",
  `${value.toFixed(1)} ${unit}`,
  "",
  "",
  `at most ${atMost} ${unit} ${value <= atMost ? "met" : "missed"}`
]

/** A Markdown table, padded to read well in a terminal. The first line is its header. */
export const table = ([header, ...body]: ReadonlyArray<ReadonlyArray<string>>): string => {
  const widths = header.map((_, column) => Math.max(...[header, ...body].map((cells) => cells[column].length)))
  const format = (cells: ReadonlyArray<string>): string =>
    `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`
  return [header, widths.map((width) => "-".repeat(width)), ...body].map(format).join("\n")
}

/** Every contender of every row, and the machine. */
export const report = (
  measurements: ReadonlyArray<Measurement>,
  readings: ReadonlyArray<Parameters<typeof lineOf>[0]>
): string =>
  [
    table([
      ["Row", "Contender", "Calls", "Median", "Spread", "Ratio", "Target"],
      ...measurements.flatMap(linesOf),
      ...readings.map(lineOf)
    ]),
    "",
    "Calls: to the backend, per run. Spread: interquartile range over median. Ratio: median over Sycorax's.",
    `Node ${process.versions.node} on ${cpus()[0]?.model ?? process.arch}, ${availableParallelism()} cores.`
  ].join("\n")
