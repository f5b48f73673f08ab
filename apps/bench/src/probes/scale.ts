import type { Probe } from "../harness/Probe.ts"
import { inChild } from "../memory/child.ts"

interface Growth {
  readonly millis: number
  readonly bytes: number
}

/** A young generation that one run cannot fill: with no collection, all that it allocates bounds its peak. */
const roomy = ["--min-semi-space-size=256", "--max-semi-space-size=256"]

const tenfold = (figure: keyof Growth, nodeOptions: ReadonlyArray<string>): number =>
  inChild<Growth>("growth", nodeOptions, "1000")[figure] / inChild<Growth>("growth", nodeOptions, "100")[figure]

export const probe: Probe = async () => [
  { what: "nested, ten times the rows: time", value: tenfold("millis", []), unit: "x", atMost: 12 },
  { what: "nested, ten times the rows: peak memory", value: tenfold("bytes", roomy), unit: "x", atMost: 12 }
]
