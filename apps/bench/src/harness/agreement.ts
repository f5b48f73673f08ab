import { isDeepStrictEqual } from "node:util"
import type { Observation } from "./protocol.ts"

/** The specification leaves the order of errors open, and where they stand. Their messages and paths must agree. */
export const canonical = (json: string): string => {
  const { data, errors } = JSON.parse(json) as { data?: unknown; errors?: Array<{ message: string; path?: unknown }> }
  if (errors === undefined) return json.trimEnd()
  return JSON.stringify({ data, errors: errors.map(({ path, message }) => `${path}: ${message}`).toSorted() })
}

/** Times compare only if the work is the same: equal JSON, from equal backend calls. */
export const assertAgreement = (row: string, [first, ...others]: ReadonlyArray<Observation>): void => {
  for (const other of others) {
    const fail = (what: string, show: (observation: Observation) => string): never => {
      const sides = [first, other].map((side) => `  ${side.name}: ${show(side)}`)
      throw new Error([`In the row "${row}", the contenders' ${what}.`, ...sides].join("\n"))
    }
    if (other.json !== first.json) {
      let at = 0
      while (first.json[at] === other.json[at]) at++
      fail(`JSON differs at character ${at}`, ({ json }) => json.slice(Math.max(0, at - 40), at + 120))
    }
    if (!isDeepStrictEqual(other.traffic, first.traffic)) {
      fail("backend calls differ", ({ traffic }) => `${traffic.calls} calls with ${traffic.keys} keys`)
    }
  }
}
