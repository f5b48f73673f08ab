import { namesIn } from "./Row.ts"

/** One figure that has a limit rather than a peer. */
export interface Reading {
  readonly what: string
  readonly value: number
  readonly unit: string
  readonly atMost: number
}

/** A file in `probes/` exports one of these as `probe`; the name of the file is the name of the row. */
export type Probe = (options: { readonly quick: boolean }) => Promise<ReadonlyArray<Reading>>

export const probeNames: ReadonlyArray<string> = namesIn("probes")

export const importProbe = async (name: string): Promise<Probe> => (await import(`../probes/${name}.ts`)).probe
