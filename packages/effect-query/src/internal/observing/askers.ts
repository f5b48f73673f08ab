/** A span has one parent, so the span of a batch that several have asked for links to each of them. */
import * as Context from "effect/Context"
import * as Tracer from "effect/Tracer"

export interface AskedBatch {
  readonly env: { readonly context: Context.Context<never> }
  /** Undefined until a span other than that of the first request asks. */
  askers: Set<Tracer.AnySpan> | undefined
  /** The batch's own, once it has left. */
  span: Tracer.Span | undefined
}

/** As many as OpenTelemetry keeps of one span by default. */
const maxLinks = 128

/** The span that a request is made under, passing over those that are never exported. */
const spanIn = (context: Context.Context<never>): Tracer.AnySpan | undefined => {
  let span = Context.getOrUndefined(context, Tracer.ParentSpan)
  while (span !== undefined && Context.get(span.annotations, Tracer.DisablePropagation)) {
    span = span._tag === "Span" && span.parent._tag === "Some" ? span.parent.value : undefined
  }
  return span
}

const linkTo = (span: Tracer.AnySpan): Tracer.SpanLink => ({ span, attributes: {} })

const add = (batch: AskedBatch, span: Tracer.AnySpan): void => {
  const askers = (batch.askers ??= new Set())
  if (askers.size >= maxLinks || askers.has(span)) return
  askers.add(span)
  batch.span?.addLinks([linkTo(span)])
}

/** Notes a request that was made in another context than the batch's first. */
export const noteAsker = (batch: AskedBatch, context: Context.Context<never>): void => {
  const span = spanIn(context)
  if (span === undefined) return
  if (batch.askers === undefined) {
    const first = spanIn(batch.env.context)
    if (span === first) return
    if (first !== undefined) add(batch, first)
  }
  add(batch, span)
}

export const linksOf = (batch: AskedBatch): Array<Tracer.SpanLink> => Array.from(batch.askers ?? [], linkTo)
