/** Wrappers that watch: logs, metrics, spans and profiles. */
import { type Profile, Query } from "@sycorax/effect-query"
import { Data, Duration, Effect, Formatter, type Types } from "effect"
import { type DocumentNode, Kind, print, visit } from "graphql"
import type { GraphQLResponse } from "../index.ts"
import * as Wrapper from "../Wrapper.ts"
import { onOutcome } from "./outcome.ts"
import { type MaybeEffect, toEffect } from "./shared.ts"

export { metrics, type MetricsOptions } from "./metrics.ts"

const describe = (operation: Wrapper.Operation | undefined): string =>
  operation === undefined ? "A request" : `The ${operation.type} ${operation.name ?? "without a name"}`

const loggedErrors = 10

/** Logs a warning for each response that has errors, with the first ten. Masked causes are logged without this. */
export const logErrors = (): Wrapper.Wrapper =>
  onOutcome(({ operation, response }) => {
    const errors = response === undefined ? [] : Wrapper.failuresOf(response)
    if (errors.length === 0) return Effect.void
    const count = errors.length === 1 ? "an error" : `${errors.length} errors`
    return Effect.logWarning(`${describe(operation)} had ${count}.`, errors.slice(0, loggedErrors))
  })

/** A document without the strings and numbers that were written into it, which may be personal. */
const sanitized = (document: DocumentNode): string =>
  print(
    visit(document, {
      StringValue: () => ({ kind: Kind.STRING, value: "" }),
      IntValue: () => ({ kind: Kind.INT, value: "0" }),
      FloatValue: () => ({ kind: Kind.INT, value: "0" })
    })
  )

/** Logs a warning for each request that takes longer than this, with its query but without any of its values. */
export const logSlow = (threshold: Duration.Input): Wrapper.Wrapper =>
  onOutcome(({ operation, millis }) =>
    millis <= Duration.toMillis(threshold)
      ? Effect.void
      : Effect.logWarning(
          `${describe(operation)} took ${Math.round(millis)} ms.`,
          ...(operation ? [sanitized(operation.document)] : [])
        )
  )

/** Options of `spans`. All are off by default. */
export interface SpanOptions {
  /** Adds the operation's name to the span's. Clients choose it, so this suits trusted documents. */
  readonly named?: boolean | undefined
  /** Records the query, without its strings and numbers, as `graphql.document`. */
  readonly document?: boolean | undefined
  /** Makes a span for each call of a resolver. */
  readonly fields?: boolean | undefined
}

/** Carries a response out through its span as a failure, which is what marks the span as one. */
class GraphQLErrors extends Data.TaggedError("GraphQLErrors")<{
  readonly message: string
  readonly response: GraphQLResponse
}> {}

/** Makes a span for each operation, by OpenTelemetry's conventions for GraphQL. Batches are spans beneath it. */
export const spans = (options: SpanOptions = {}): Wrapper.Wrapper =>
  Wrapper.make({
    execute: ({ type, name, document }, next) => {
      const attributes = {
        "graphql.operation.type": type,
        ...(name !== undefined && { "graphql.operation.name": name }),
        ...(options.document && { "graphql.document": sanitized(document) })
      }
      return next.pipe(
        Effect.tap((response) => {
          const [first] = Wrapper.failuresOf(response)
          return first ? Effect.fail(new GraphQLErrors({ message: first.message, response })) : Effect.void
        }),
        Effect.withSpan(
          options.named && name ? `${type} ${name}` : type,
          { kind: "server", attributes },
          { captureStackTrace: false }
        ),
        Effect.catch(({ response }) => Effect.succeed(response))
      )
    },
    field: options.fields
      ? ({ parentType, definition }) =>
          definition.resolve &&
          ((_, next) =>
            next.pipe(Effect.withSpan(`${parentType.name}.${definition.name}`, {}, { captureStackTrace: false })))
      : undefined
  })

const shownKeys = 5

const toJson = ({ durationMillis, batches }: Profile.Profile): unknown => ({
  durationMillis,
  batches: batches.map(({ keys, ...batch }) => ({
    ...batch,
    size: keys.length,
    keys: keys.slice(0, shownKeys).map((key) => Formatter.format(key))
  }))
})

/**
 * Puts the batches of each query and mutation in `extensions.profile`, where GraphiQL finds them. It shows source
 * names and keys, so in production give it a `when`. Operations with `@defer` or `@stream` are not profiled.
 */
export const profile = <R = never>(options?: {
  readonly when?: ((operation: Wrapper.Operation) => MaybeEffect<boolean, never, R>) | undefined
}): Wrapper.Wrapper<Types.NoInfer<R>> =>
  Wrapper.make({
    execute: Effect.fnUntraced(function* (operation, next) {
      // The run that is profiled ends with the first response, so nothing may follow that.
      const mayStream = operation.type === "subscription" || isIncremental(operation.document)
      if (mayStream || !(yield* toEffect(options?.when?.(operation) ?? true))) return yield* next
      const [found, response] = yield* Query.run(Query.profile(next))
      return { ...response, extensions: { ...response.extensions, profile: toJson(found) } }
    })
  })

const isIncremental = (document: DocumentNode): boolean => {
  let found = false
  visit(document, { Directive: ({ name }) => void (found ||= name.value === "defer" || name.value === "stream") })
  return found
}
