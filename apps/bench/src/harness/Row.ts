import type { Effect, Scope } from "effect"
import { readdirSync } from "node:fs"
import type { Traffic } from "../workloads/backend.ts"

/** One unit of timed work, such as one request. It gives, or promises, JSON text or a value that JSON can hold. */
export type Run = () => unknown

/** The work that all contenders of a row do. Each family of contenders adds what it needs to know. */
export interface Workload {
  /** The floor: the same backend calls and the same JSON, from code written for this one case. */
  readonly byHand: Run
}

/** The exports of a file in `contenders/`. */
export interface Contender<W> {
  readonly name: string
  /** Does what a server would do once, such as parsing or compiling, and is not timed. Over HTTP it gives a port. */
  readonly prepare: (workload: W) => Run | Promise<number>
}

/** A dynamic import, so that a process loads no contender but its own. */
export type Import<W> = () => Promise<Contender<W>>

export interface Entrant<W> {
  readonly contender: Import<W>
  /** How many times faster than this contender we mean to be. */
  readonly target?: number
}

/** A file in `rows/` exports one of these as `row`; the name of the file is the name of the row. */
export interface Row<W extends Workload = Workload> {
  readonly workload: W
  readonly ours: Import<W>
  readonly peers: ReadonlyArray<Entrant<W>>
  /** If present, the contenders are servers, and this is the body that they are sent. */
  readonly post?: string
  /** Starts what the contenders share, such as a database, which ends with the scope. It gives variables for them. */
  readonly setUp?: () => Promise<Effect.Effect<Record<string, string>, unknown, Scope.Scope>>
  /** If the backend is called by what `setUp` started, and not by the contenders: its traffic since it was last asked. */
  readonly sharedTraffic?: (variables: Record<string, string>) => Promise<Traffic>
  /** Whether a sample is the CPU time of the contender's process, and not the time to the answer. */
  readonly isCpuTime?: boolean
  /** Options for the Node process of every contender. */
  readonly nodeOptions?: ReadonlyArray<string>
}

// Listed from the source, because a build leaves the output of deleted files behind.
export const namesIn = (folder: string): ReadonlyArray<string> =>
  readdirSync(new URL(`../../src/${folder}`, import.meta.url))
    .filter((file) => file.endsWith(".ts"))
    .map((file) => file.slice(0, -".ts".length))
    .sort()

export const rowNames: ReadonlyArray<string> = namesIn("rows")

export const importRow = async (name: string): Promise<Row> => (await import(`../rows/${name}.ts`)).row

const floor: Import<Workload> = async () => ({ name: "by hand (floor)", prepare: (workload) => workload.byHand })

/** Ours first, then the peers, then the floor. */
export const entrantsOf = (row: Row): ReadonlyArray<Entrant<Workload>> => [
  { contender: row.ours },
  ...row.peers,
  { contender: row.post === undefined ? floor : () => import("../contenders/http/by-hand.ts") }
]
