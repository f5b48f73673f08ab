import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Metric from "effect/Metric"
import * as References from "effect/References"
import * as Tracer from "effect/Tracer"
import type { AnyCause, AnyEffect } from "../evaluation/node.ts"
import { type AskedBatch, linksOf } from "./askers.ts"

export type Status = "success" | "failure" | "interrupted"

export interface SourceMetrics {
  readonly batches: Record<Status, Metric.Counter<number>>
  readonly size: Metric.Histogram<number>
  readonly duration: Metric.Histogram<number>
  readonly hits: Metric.Counter<number>
}

/** What is reported of a source, of its table in the cache and of its batches. */
interface ObservedFamily {
  readonly name: string
  readonly isMemo: boolean
  metrics?: SourceMetrics
}

interface ObservedTable {
  readonly family: ObservedFamily
  hits: number
}

export interface ObservedBatch extends AskedBatch {
  readonly source: { readonly family: ObservedFamily }
  readonly table: ObservedTable
  readonly entries: ReadonlyArray<unknown>
  readonly stages: ReadonlyArray<ReadonlyArray<{ readonly key: unknown }>>
  readonly startedAt: number
  readonly recording: { finish(at: number, status: Status): void } | undefined
}

const makeMetrics = (source: string): SourceMetrics => {
  const attributes = { source }
  const batches = (status: Status): Metric.Counter<number> =>
    Metric.counter("query_batches_total", {
      description: "Calls to a data source",
      attributes: { source, status },
      incremental: true
    })
  return {
    batches: { success: batches("success"), failure: batches("failure"), interrupted: batches("interrupted") },
    size: Metric.histogram("query_batch_size", {
      description: "Keys in one call to a data source",
      attributes,
      boundaries: Metric.exponentialBoundaries({ start: 1, factor: 4, count: 10 })
    }),
    duration: Metric.histogram("query_batch_duration_seconds", {
      description: "Time that one call to a data source took",
      attributes,
      boundaries: Metric.exponentialBoundaries({ start: 0.0005, factor: 2, count: 16 })
    }),
    hits: Metric.counter("query_cache_hits_total", {
      description: "Requests for a key that was already cached or on its way",
      attributes,
      incremental: true
    })
  }
}

const metricsOf = (family: ObservedFamily): SourceMetrics => (family.metrics ??= makeMetrics(family.name))

/** A span costs a fiber, so a batch gets one only where it can be seen: under a span, or with a tracer installed. */
export const traced = (batch: ObservedBatch, work: AnyEffect): AnyEffect => {
  const { context } = batch.env
  const { name, isMemo } = batch.source.family
  const visible =
    batch.askers ??
    Context.getOrUndefined(context, Tracer.ParentSpan) ??
    Context.getOrUndefined(context, References.Tracer)
  if (isMemo || visible === undefined || !Context.get(context, References.TracerEnabled)) return work
  const attributes = { "query.source": name, "query.batch.size": batch.entries.length }
  return Effect.suspend(() => {
    const links = linksOf(batch)
    const linked = links.length
    return Effect.useSpan(`batch ${name}`, { attributes, links }, (span) => {
      // Others may have asked since the span was made, if the fiber has yielded.
      const late = linksOf(batch).slice(linked)
      if (late.length > 0) span.addLinks(late)
      return Effect.withParentSpan(work, (batch.span = span), { captureStackTrace: false })
    })
  })
}

export const reportHits = (table: ObservedTable, context: Context.Context<never>): void => {
  if (table.hits === 0 || table.family.isMemo) return
  metricsOf(table.family).hits.updateUnsafe(table.hits, context)
  table.hits = 0
}

export const reportBatch = (batch: ObservedBatch, cause: AnyCause | undefined): void => {
  if (batch.source.family.isMemo) return
  const endedAt = performance.now()
  const status = cause === undefined ? "success" : Cause.hasInterruptsOnly(cause) ? "interrupted" : "failure"
  const { context } = batch.env
  const metrics = metricsOf(batch.source.family)
  metrics.batches[status].updateUnsafe(1, context)
  metrics.size.updateUnsafe(batch.entries.length, context)
  metrics.duration.updateUnsafe((endedAt - batch.startedAt) / 1000, context)
  reportHits(batch.table, context)
  batch.recording?.finish(endedAt, status)
}
