import type { AnyField } from "../../internal/versions/types.ts"
import type { Field } from "../plan/field.ts"

/** What the resolver of one field did. */
export interface FieldReport {
  /** Such as `Book.author`. */
  readonly coordinate: string
  readonly definition: AnyField
  /** The number of parents that it was called for. */
  readonly calls: number
  readonly failures: number
  /** For each column of parents, the milliseconds from the first call until the last result. */
  readonly durations: ReadonlyArray<number>
}

interface Counts extends FieldReport {
  calls: number
  failures: number
  readonly durations: Array<number>
}

/** Counts by the column and not by the value, so that watching every resolver costs little. */
export class Tally {
  private readonly counts = new Map<AnyField, Counts>()

  /** Counts the calls of a column, and gives the function to call when their results are in. */
  began(field: Field, calls: number): () => void {
    const start = performance.now()
    return () => {
      const counts = this.of(field)
      counts.calls += calls
      counts.durations.push(performance.now() - start)
    }
  }

  failed(field: Field): void {
    if (field.access === "resolver") this.of(field).failures++
  }

  /** The reports since the last call. */
  take(): ReadonlyArray<FieldReport> {
    const reports = [...this.counts.values()]
    this.counts.clear()
    return reports
  }

  private of({ definition, coordinate }: Field): Counts {
    let counts = this.counts.get(definition)
    if (counts === undefined) {
      this.counts.set(definition, (counts = { coordinate, definition, calls: 0, failures: 0, durations: [] }))
    }
    return counts
  }
}
