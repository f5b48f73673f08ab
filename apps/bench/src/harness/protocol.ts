import type { Traffic } from "../workloads/backend.ts"

/** How long to keep running: until both the time and the number of runs are reached. */
export interface Budget {
  readonly millis: number
  readonly runs: number
}

/** What one run produced, and what it asked of the backend. */
export interface Observation {
  readonly name: string
  readonly json: string
  readonly traffic: Traffic
}

/** What a contender's process does on request. */
export interface Commands {
  readonly observe: () => Promise<Observation>
  /** The mean time of a run in milliseconds, so that garbage collection is paid for. */
  readonly time: (budget: Budget) => Promise<number>
}

export type Message = { readonly command: "observe" } | { readonly command: "time"; readonly budget: Budget }
