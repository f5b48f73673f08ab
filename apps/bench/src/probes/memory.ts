import type { Probe } from "../harness/Probe.ts"
import { inChild } from "../memory/child.ts"

export const probe: Probe = async ({ quick }) => {
  const documents = quick ? 1000 : 100_000
  const { plan, flood } = inChild<{ plan: number; flood: number }>("retention", [], String(documents))
  return [
    { what: "nested, cached with its plan", value: plan / 1e3, unit: "kB", atMost: 100 },
    { what: `heap growth over ${documents} more documents`, value: flood / 1e6, unit: "MB", atMost: 2 }
  ]
}
