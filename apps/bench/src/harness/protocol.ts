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

/** What a server's process tells of itself: the traffic is that since it was last asked. */
export interface Status {
  readonly name: string
  readonly port: number
  readonly traffic: Traffic
}

export type Message = { readonly command: "observe" | "status" } | { readonly command: "time"; readonly budget: Budget }
