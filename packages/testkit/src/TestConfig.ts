/** Sets what `Config` reads in the current test. */
import { Effect } from "effect"
import { ConfigValues } from "./internal/config.ts"
import { errorAt, siteOf } from "./internal/site.ts"

/** Adds values, nested or named like environment variables. Each replaces the one of its name; `undefined` removes it. */
export const set = (values: Readonly<Record<string, unknown>>): Effect.Effect<void> => {
  const site = siteOf(set)
  return Effect.flatMap(ConfigValues, (current) => {
    if (current === undefined)
      return Effect.die(errorAt(site, "Error", "TestConfig works only within a test of a Spec."))
    for (const [name, value] of Object.entries(values)) {
      if (value === undefined) current.delete(name)
      else current.set(name, value)
    }
    return Effect.void
  })
}
