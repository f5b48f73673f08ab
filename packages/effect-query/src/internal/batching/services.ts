/**
 * Note [Whose services]
 *
 * Requests made under different services share neither a batch nor a cache entry. Services compare by identity,
 * because two connections can look alike. Those listed here describe how a fiber is observed or driven, not what it
 * may see, and never count as a difference.
 */
import type * as Context from "effect/Context"
import * as ErrorReporter from "effect/ErrorReporter"
import * as ExecutionPlan from "effect/ExecutionPlan"
import * as Layer from "effect/Layer"
import * as Metric from "effect/Metric"
import * as References from "effect/References"
import * as Schedule from "effect/Schedule"
import * as Scope from "effect/Scope"
import * as Supervisor from "effect/Supervisor"
import * as Tracer from "effect/Tracer"
import { surelyAlike } from "../evaluation/effectInternals.ts"
import { CurrentTask } from "../evaluation/node.ts"

const incidental: ReadonlySet<string> = new Set(
  [
    CurrentTask,
    Scope.Scope,
    Layer.CurrentMemoMap,
    Schedule.CurrentMetadata,
    ExecutionPlan.CurrentMetadata,
    Metric.CurrentMetricAttributes,
    Metric.FiberRuntimeMetrics,
    Supervisor.Supervisor,
    ErrorReporter.CurrentErrorReporters,
    Tracer.ParentSpan,
    References.Tracer,
    References.TracerEnabled,
    References.TracerTimingEnabled,
    References.TracerSpanAnnotations,
    References.TracerSpanLinks,
    References.CurrentTraceLevel,
    References.MinimumTraceLevel,
    References.DisablePropagation,
    References.CurrentStackFrame,
    References.CurrentLogAnnotations,
    References.CurrentLogSpans,
    References.CurrentLogLevel,
    References.MinimumLogLevel,
    References.UnhandledLogLevel,
    References.CurrentLoggers,
    References.LogToStderr,
    References.Scheduler,
    References.MaxOpsBeforeYield,
    References.PreventSchedulerYield
  ].map((service) => service.key)
)

export type Difference = ReadonlyArray<readonly [key: string, service: unknown]>

/** A quick test that two contexts have no difference, as when one is the other under a span. False when in doubt. */
export const surelySameServices = (a: Context.Context<never>, b: Context.Context<never>): boolean =>
  surelyAlike(a, b, incidental)

const absent = Symbol("absent")

/** The services in which `context` differs from `base`, sorted by key. */
export const difference = (base: Context.Context<never>, context: Context.Context<never>): Difference => {
  const found: Array<[string, unknown]> = []
  const before = base.mapUnsafe
  const after = context.mapUnsafe
  let shared = 0
  after.forEach((service, key) => {
    const known = before.has(key)
    if (known) shared++
    if ((!known || !Object.is(before.get(key), service)) && !incidental.has(key)) found.push([key, service])
  })
  if (shared < before.size) {
    for (const key of before.keys()) if (!after.has(key) && !incidental.has(key)) found.push([key, absent])
  }
  return found.sort(([a], [b]) => (a < b ? -1 : 1))
}
