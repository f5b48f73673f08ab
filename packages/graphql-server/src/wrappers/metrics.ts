import { Effect, Metric } from "effect"
import * as Wrapper from "../Wrapper.ts"
import { onOutcome, type Outcome } from "./outcome.ts"

/** Options of `metrics`. */
export interface MetricsOptions {
  /**
   * The operation names that become labels: these, or the first so many that are seen (100). Clients choose the
   * names, so all others share the label `other`.
   */
  readonly operationNames?: ReadonlyArray<string> | number | undefined
  /** Whether to measure each field that has a resolver too. The default is true. */
  readonly fields?: boolean | undefined
}

const boundaries = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10]
const longestName = 100

/** Effect works out the key of a metric once for each instance, so there is one for each set of labels. */
const family = <A>(names: ReadonlyArray<string>, make: (attributes: Record<string, string>) => A) => {
  const members = new Map<string, A>()
  return (...values: ReadonlyArray<string>): A => {
    const key = values.join()
    if (!members.has(key)) members.set(key, make(Object.fromEntries(names.map((name, i) => [name, values[i]]))))
    return members.get(key)!
  }
}

const counters = (name: string, description: string, labels: ReadonlyArray<string>) =>
  family(labels, (attributes) => Metric.counter(name, { description, attributes, incremental: true }))

const histograms = (name: string, description: string, labels: ReadonlyArray<string>) =>
  family(labels, (attributes) => Metric.histogram(name, { description, attributes, boundaries }))

const statusOf = ({ response }: Outcome): string => {
  if (response === undefined) return "interrupted"
  if (Wrapper.failuresOf(response).length === 0) return "success"
  return response.data === undefined ? "refused" : "error"
}

/** Counts and times operations, and the fields that have resolvers, in Effect's metrics. */
export const metrics = ({ operationNames = 100, fields = true }: MetricsOptions = {}): Wrapper.Wrapper => {
  const operations = counters("graphql_operations_total", "GraphQL requests.", ["type", "name", "status"])
  const operationSeconds = histograms("graphql_operation_duration_seconds", "The time to a response.", ["type", "name"])
  const calls = counters("graphql_fields_total", "Calls of resolvers.", ["field", "status"])
  const fieldSeconds = histograms("graphql_field_duration_seconds", "The time of a field for all its parents.", [
    "field"
  ])

  const names = new Set(typeof operationNames === "number" ? [] : operationNames)
  const labelOf = (name: string | undefined): string => {
    if (name === undefined) return "anonymous"
    if (typeof operationNames === "number" && names.size < operationNames && name.length <= longestName) names.add(name)
    return names.has(name) ? name : "other"
  }

  const ofOperations = onOutcome((outcome) =>
    Effect.contextWith((context) => {
      const type = outcome.operation?.type ?? "unknown"
      const name = labelOf(outcome.operation?.name)
      operations(type, name, statusOf(outcome)).updateUnsafe(1, context)
      operationSeconds(type, name).updateUnsafe(outcome.millis / 1000, context)
      return Effect.void
    })
  )
  const fieldReports: Wrapper.Wrapper["fieldReports"] = (reports) =>
    Effect.contextWith((context) => {
      for (const { coordinate, failures, durations, ...report } of reports) {
        if (coordinate.startsWith("__") || coordinate.includes(".__")) continue
        if (report.calls > failures) calls(coordinate, "success").updateUnsafe(report.calls - failures, context)
        if (failures > 0) calls(coordinate, "error").updateUnsafe(failures, context)
        for (const millis of durations) fieldSeconds(coordinate).updateUnsafe(millis / 1000, context)
      }
      return Effect.void
    })
  return fields ? { ...ofOperations, fieldReports } : ofOperations
}
