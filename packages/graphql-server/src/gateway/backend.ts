/** A backend is what answers the operations that the gateway writes: one server, or the planner of a supergraph. */
import type { Effect, Scope, Stream } from "effect"
import type { GraphQLFormattedError } from "graphql"

export interface Operation {
  readonly query: string
  readonly variables: Readonly<Record<string, unknown>> | undefined
  readonly operationName?: string | undefined
}

export interface Answer {
  readonly data?: Record<string, unknown> | null | undefined
  /** Each is fit for a client to see. */
  readonly errors?: ReadonlyArray<GraphQLFormattedError> | undefined
}

/** Whatever goes wrong with the other server is an error in an answer. The services are those that its options need. */
export interface Backend {
  readonly execute: (operation: Operation) => Effect.Effect<Answer, never, unknown>
  /** Gives the events, or else the answer with which the subscription was refused. */
  readonly subscribe: (operation: Operation) => Effect.Effect<Events | Answer, never, Scope.Scope | unknown>
}

export type Events = Stream.Stream<Answer, never, unknown>
