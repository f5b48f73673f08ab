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
