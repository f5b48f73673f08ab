/** The comparisons that users care most about, in their words. */
import type { Measurement } from "./measure.ts"
import { formatTime, quantile, table } from "./report.ts"

/** A row, what it stands for, and whether the README has it too. */
const chosen: ReadonlyArray<readonly [row: string, task: string, isInReadme?: boolean]> = [
  ["nested-get", "Nested query of 11,100 objects", true],
  ["nested-service", "The same, through a service"],
  ["nested-resolve-all", "The same, with `resolveAll`"],
  ["nested-effect-fn-untraced", "The same, with `Effect.fnUntraced`"],
  ["nested-effect-gen", "The same, with `Effect.gen` for each parent", true],
  ["http-nested", "The nested query over HTTP", true],
  ["postgres-structs", "The nested query from PostgreSQL, CPU time"],
  ["postgres-pages", "A page under each of 100 parents, PostgreSQL"],
  ["plain", "1,000 plain rows"],
  ["small", "A query of 11 objects", true],
  ["http-hello", "One field over HTTP", true],
  ["engine", "Batching alone, 20,000 loads", true],
  ["gateway", "A federation gateway"]
]

export interface Headline {
  readonly task: string
  readonly isInReadme: boolean
  /** The fastest contender that is neither ours nor a floor. */
  readonly peer: string
  readonly ours: number
  readonly theirs: number
}

export const headlinesOf = (measurements: ReadonlyArray<Measurement>): Array<Headline> =>
  chosen.flatMap(([name, task, isInReadme = false]) => {
    const measured = measurements.find(({ row }) => row === name)
    if (measured === undefined) return []
    const [ours, ...others] = measured.contenders.map(({ name, samples }) => ({ name, time: quantile(samples, 0.5) }))
    const [peer] = others.filter(({ name }) => !/Sycorax|\(floor\)/.test(name)).toSorted((a, b) => a.time - b.time)
    return [{ task, isInReadme, peer: peer.name, ours: ours.time, theirs: peer.time }]
  })

export const headlineTable = (headlines: ReadonlyArray<Headline>): string =>
  table([
    ["Task", "Sycorax", "Fastest peer", "Its time", "Our speed"],
    ...headlines.map(({ task, peer, ours, theirs }) => [
      task,
      formatTime(ours),
      peer,
      formatTime(theirs),
      `${(theirs / ours).toFixed(2)}x`
    ])
  ])
