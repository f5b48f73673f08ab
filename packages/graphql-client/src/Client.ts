/** Runs selections, over the transport that `GraphQLProtocol` of `effect/graphql` provides. */
import type { Query } from "@sycorax/effect-query"
import * as Batching from "@sycorax/effect-query/batching"
import * as Array from "effect/Array"
import * as Effect from "effect/Effect"
import type * as GraphQLClient from "effect/graphql/GraphQLClient"
import * as GraphQLClientError from "effect/graphql/GraphQLClientError"
import * as GraphQLProtocol from "effect/graphql/GraphQLProtocol"
import * as Outcome from "effect/Result"
import * as Schema from "effect/Schema"
import * as Stream from "effect/Stream"
import {
  attempt,
  type Body,
  explained,
  type Kind,
  nameOf,
  operationOf,
  type OperationOptions
} from "./internal/operation.ts"
import { normalize } from "./internal/response.ts"
import { make, type Result, type Selectable, type Selection, writerOf } from "./internal/selection.ts"
import { type CallOptions, listen, send, sendForParts } from "./internal/send.ts"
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

/** Runs an operation that has many results. With `partial` each has its errors beside it, and `Missing` may be its data. */
export interface RunStream<Origin extends string, Missing = never> {
  <const S extends Selectable<Origin>>(
    selection: S,
    options: Options & { readonly partial: true }
  ): Stream.Stream<GraphQLClient.PartialResult<Result<S> | Missing>, Failure, Protocol>
  <const S extends Selectable<Origin>>(selection: S, options?: Options): Stream.Stream<Result<S>, Failure, Protocol>
}

const streamer = <Origin extends string, Missing>(kind: Kind): RunStream<Origin, Missing> =>
  ((selection: Selectable<Origin>, options: Options & { readonly partial?: boolean } = {}) => {
    const name = nameOf(kind, options)
    const written = attempt(name, () => operationOf(kind, [selection], options))
    return Stream.unwrap(
      Effect.map(written, ({ body, parts: [{ read }] }) =>
        Stream.mapEffect(
          kind === "subscription" ? listen(body, options) : sendForParts(kind, body, options),
          ({ data, errors }) =>
            attempt(name, () => (options.partial ? { data: data ? read(data) : undefined, errors } : read(data)))
        )
      )
    )
  }) as RunStream<Origin, Missing>

/**
 * The events of a subscription. After a lost connection it starts again. A field's error ends it, unless `partial` is
 * set; the data of an event is then undefined if the error left none.
 */
export const subscription: RunStream<"[subscription]", undefined> = /* @__PURE__ */ streamer("subscription")

/** Runs a query that has `Selection.defer` in it, and gives the whole result again whenever more has arrived. */
export const queryStream: RunStream<"[query]"> = /* @__PURE__ */ streamer("query")

/** As `queryStream`, for a mutation. */
export const mutationStream: RunStream<"[mutation]"> = /* @__PURE__ */ streamer("mutation")

/** An operation for a transport of your own. */
export interface Request<out A> {
  /** Ready for `JSON.stringify`, unless an argument is a file: that stays in `variables` as it is. */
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
      Schema.decodeUnknownResult(GraphQLProtocol.ExecutionResult)(normalize(response)),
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
  const { name = "GraphQL", maxBatchSize = 100 } = options
  if (!Number.isInteger(maxBatchSize) || maxBatchSize < 1)
    throw new RangeError(`The batch size must be a whole number from 1 up, but it is ${maxBatchSize}.`)
  const get = Batching.uncached({
    name,
    maxBatchSize,
    load: (keys: ReadonlyArray<Selection<"[query]", unknown>>) => loadAll(keys, options)
  })
  // Each call is a key of its own, which equals no other.
  return { get: (selection) => get(make(() => [Symbol()], writerOf(selection))) } as Source
}
