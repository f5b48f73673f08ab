import type { QueryRun } from "@sycorax/effect-query"
import { Data, type Effect } from "effect"
import type { DocumentNode, GraphQLError, GraphQLObjectType, GraphQLResolveInfo, GraphQLSchema } from "graphql"
import type { FieldReport } from "../executor/run/tally.ts"
import type { AnyField } from "../internal/versions/types.ts"
import type { GraphQLRequest, GraphQLResponse } from "./messages.ts"
import type { Operation } from "./operation.ts"
import type { Refusal } from "./refusal.ts"

export type RequestHook<R> = (
  request: GraphQLRequest,
  next: (request: GraphQLRequest) => Effect.Effect<GraphQLResponse>
) => Effect.Effect<GraphQLResponse, Refusal, R>

export type ParseHook<R> = (
  text: string,
  next: (text: string) => Effect.Effect<DocumentNode, Refusal>
) => Effect.Effect<DocumentNode, Refusal, R>

/** A document that is about to be validated. */
export interface Validation {
  readonly request: GraphQLRequest
  readonly schema: GraphQLSchema
  readonly document: DocumentNode
}

export type ValidateHook<R> = (
  validation: Validation,
  next: Effect.Effect<void, Refusal>
) => Effect.Effect<void, Refusal, R>

export type ExecuteHook<R> = (
  operation: Operation,
  next: Effect.Effect<GraphQLResponse>
) => Effect.Effect<GraphQLResponse, Refusal, R>

/** One field of an operation's root. */
export interface RootField {
  readonly operation: Operation
  readonly definition: AnyField
  readonly responseName: string
  /** Set around a subscription's resolver and its stream, where `next` gives no value. It is not set around an event. */
  readonly isSource?: boolean | undefined
}

/** A root field's part of `data`, and the errors of nullable fields beneath it. */
export interface RootFieldResult {
  readonly value: unknown
  readonly errors: ReadonlyArray<GraphQLError>
}

/** A root field failed, even if an `errorUnion` shows that as data; or an error beneath it made it null. */
export class RootFieldFailed extends Data.TaggedError("RootFieldFailed")<{
  readonly errors: ReadonlyArray<GraphQLError>
  /** What the client gets in place of `errors`, for a failure that is shown as data. */
  readonly asData?: RootFieldResult | undefined
}> {}

export type RootFieldHook<R> = (
  field: RootField,
  next: Effect.Effect<RootFieldResult, RootFieldFailed>
) => Effect.Effect<RootFieldResult, unknown, R>

/** A field of the schema. */
export interface FieldSite {
  readonly schema: GraphQLSchema
  readonly parentType: GraphQLObjectType
  readonly definition: AnyField
}

/** One call of a field's resolver. */
export interface FieldCall {
  readonly parent: unknown
  /** As GraphQL coerced them, before any Schema has decoded them. */
  readonly args: Readonly<Record<string, unknown>>
  readonly info: GraphQLResolveInfo
}

/** Runs around one call of a resolver, and gives its result. */
export type FieldWrapper<R> = (
  call: FieldCall,
  next: Effect.Effect<unknown, unknown, QueryRun>
) => Effect.Effect<unknown, unknown, R | QueryRun>

export type FieldHook<R> = (site: FieldSite) => FieldWrapper<R> | undefined

export type ReportsHook<R> = (reports: ReadonlyArray<FieldReport>) => Effect.Effect<void, never, R>

/** Code that runs around the steps of a request, and needs the services `R`. */
export interface Wrapper<out R = never> {
  /** Around everything. It may change the request and the response. */
  readonly request?: RequestHook<R> | undefined
  readonly parse?: ParseHook<R> | undefined
  readonly validate?: ValidateHook<R> | undefined
  /** Around a valid operation. With `@defer` it ends at the first part, and for a subscription when that has started. */
  readonly execute?: ExecuteHook<R> | undefined
  /** As `execute`, and inside it, for an operation that selects `__schema` or `__type`. */
  readonly introspection?: ExecuteHook<R> | undefined
  /**
   * Around a root field with all beneath it, batches included. Its failure is the field's. For a subscription it runs
   * around the source, and again around each event.
   */
  readonly rootField?: RootFieldHook<R> | undefined
  /**
   * Asked once about each field of the schema. A field for which it gives nothing pays nothing. It may throw
   * `SchemaFaults`.
   */
  readonly field?: FieldHook<R> | undefined
  /** Told what the resolvers did, after each response, part or event. */
  readonly fieldReports?: ReportsHook<R> | undefined
  /** Keeps "Did you mean" out of errors. */
  readonly hideSuggestions?: boolean | undefined
}

/** The services that a wrapper needs. */
export type WrapperServices<W> = W extends Wrapper<infer R> ? R : never

/** The hooks of one kind, from the outermost. */
export const hooksOf = <Name extends keyof Wrapper>(
  wrappers: ReadonlyArray<Wrapper>,
  name: Name
): Array<NonNullable<Wrapper[Name]>> => wrappers.flatMap((wrapper) => wrapper[name] ?? []) as Array<never>
