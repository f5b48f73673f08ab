/** Runs selections, over the transport that `GraphQLProtocol` of `effect/graphql` provides. */
import { DataSource, Query } from "@sycorax/effect-query"
import { Array, Effect, Result as Outcome, Schema, Stream } from "effect"
import { type GraphQLClient, GraphQLClientError, GraphQLProtocol } from "effect/graphql"
import {
  attempt,
  type Body,
  explained,
  type Kind,
  nameOf,
  operationOf,
  type OperationOptions
} from "./internal/operation.ts"
import { make, type Result, type Selectable, type Selection, writerOf } from "./internal/selection.ts"
import { type CallOptions, listen, send } from "./internal/send.ts"
import { loadAll } from "./internal/source.ts"

export type { Body, OperationOptions }

/** Options of an operation that is sent. */
export interface Options extends OperationOptions, CallOptions {}

type Failure = GraphQLClientError.GraphQLClientError
type Protocol = GraphQLProtocol.GraphQLProtocol

/** Runs an operation. Any GraphQL error fails it, unless `partial` asks for the errors beside what data there is. */
export interface Run<Origin extends string> {
  <const S extends Selectable<Origin>>(
    selection: S,
    options: Options & { readonly partial: true }
  ): Effect.Effect<GraphQLClient.PartialResult<Result<S>>, Failure, Protocol>
  <const S extends Selectable<Origin>>(selection: S, options?: Options): Effect.Effect<Result<S>, Failure, Protocol>
}

const runner = <Origin extends string>(kind: "query" | "mutation"): Run<Origin> =>
  Effect.fnUntraced(function* (selection: Selectable<Origin>, options: Options & { readonly partial?: boolean } = {}) {
    const name = nameOf(kind, options)
    const { body, parts } = yield* attempt(name, () => operationOf(kind, [selection], options))
    const { data, errors } = yield* send(kind, body, options)
    const result = yield* attempt(name, () => parts[0].read(data))
    return options.partial ? { data: result, errors } : result
  }) as Run<Origin>

/** Runs a query. */
export const query: Run<"[query]"> = /* @__PURE__ */ runner("query")

/** Runs a mutation. Its fields run in the order in which they are written. */
export const mutation: Run<"[mutation]"> = /* @__PURE__ */ runner("mutation")

/** The events of a subscription. After a lost connection it starts again. */
export const subscription = <const S extends Selectable<"[subscription]">>(
  selection: S,
  options: Options = {}
): Stream.Stream<Result<S>, Failure, Protocol> => {
  const name = nameOf("subscription", options)
  return Stream.unwrap(
    Effect.map(
      attempt(name, () => operationOf("subscription", [selection], options)),
      ({ body, parts }) =>
        Stream.mapEffect(listen(body, options), (data) => attempt(name, () => parts[0].read(data) as Result<S>))
    )
  )
}

/** An operation for a transport of your own. */
export interface Request<out A> {
  /** Ready for `JSON.stringify`. */
  readonly body: Body
  /** Takes the parsed JSON of a response. It throws a `GraphQLClientError` if that has errors or does not fit. */
  readonly decode: (response: unknown) => A
}

/** A plain request with its decoder, as for `fetch`. It throws a `GraphQLClientError` if an argument is invalid. */
export const request = <K extends Kind, const S extends Selectable<`[${K}]`>>(
  kind: K,
  selection: S,
  options: OperationOptions = {}
): Request<Result<S>> => {
  const name = nameOf(kind, options)
  const { body, parts } = explained(name, () => operationOf(kind, [selection], options))
  const decode = (response: unknown): Result<S> => {
    const { data, errors = [] } = Outcome.getOrThrowWith(
      Schema.decodeUnknownResult(GraphQLProtocol.ExecutionResult)(response),
      ({ message }) => new GraphQLClientError.DecodeError({ description: `Not a GraphQL response: ${message}` })
    )
    if (!Array.isReadonlyArrayNonEmpty(errors)) return parts[0].read(data) as Result<S>
    throw new GraphQLClientError.ResponseError({ errors, data: data as Schema.Json | undefined })
  }
  return { body, decode: (response) => explained(name, () => decode(response)) }
}

/** Makes queries of selections. */
export interface Source {
  readonly get: <const S extends Selectable<"[query]">>(selection: S) => Query.Query<Result<S>, Failure, Protocol>
}

/**
 * A data source of selections: those that a run makes together travel as one operation, and an error in one fails
 * only that one. `maxBatchSize` (100) keeps an operation within a server's limits.
 */
export const source = (options: Options & { readonly maxBatchSize?: number | undefined } = {}): Source => {
  const selections = DataSource.ordered({
    name: options.name ?? "GraphQL",
    load: (keys: ReadonlyArray<Selection<"[query]", unknown>>) =>
      Effect.map(loadAll(keys, options), Array.map(Array.of))
  }).pipe(DataSource.maxBatchSize(options.maxBatchSize ?? 100))
  // Each call is a key of its own, so the run's cache would only hold on to results.
  const get = (selection: Selectable<"[query]">): Query.Query<unknown, Failure, Protocol> =>
    Query.flatMap(Query.uncached(selections.get(make(() => [Symbol()], writerOf(selection)))), ([outcome]) => outcome)
  return { get } as Source
}
