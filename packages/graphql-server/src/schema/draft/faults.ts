import type { SchemaFault } from "./SchemaFaults.ts"

/** Collects faults, so that building can go on and find them all. */
export class Faults {
  readonly #faults = new Map<string, SchemaFault>()

  get all(): ReadonlyArray<SchemaFault> {
    return [...this.#faults.values()]
  }

  add(coordinate: string, message: string): void {
    this.#faults.set(`${coordinate} ${message}`, { coordinate, message })
  }
}

/** Ends a fault with the names that would have been right. */
export const choices = (names: Iterable<string>): string => {
  const all = [...names]
  return all.length === 0
    ? "It has none."
    : `It has: ${all.slice(0, 12).join(", ")}${all.length > 12 ? " and more" : ""}.`
}
