/** The one place that knows Effect's client, which brings the transports, their errors and the retries. */
import { Effect, Schema, Stream } from "effect"
import { GraphQL, GraphQLClient, type GraphQLClientError, GraphQLGroup, type GraphQLProtocol } from "effect/graphql"
import type { Headers } from "effect/http"
import type { Body } from "./operation.ts"

type Failure = GraphQLClientError.GraphQLClientError
type Protocol = GraphQLProtocol.GraphQLProtocol

/** Options of a call. */
export interface CallOptions {
  readonly headers?: Headers.Input | undefined
}

const definition = (body: Body) => ({
  document: body.query,
  variables: Schema.Record(Schema.String, Schema.Unknown),
  result: Schema.Unknown
})

/** Field errors are part of the result if there is data; otherwise they are a `ResponseError`. */
export const send = (
  kind: "query" | "mutation",
  body: Body,
  { headers, partial }: CallOptions & { readonly partial?: boolean | undefined }
): Effect.Effect<GraphQLClient.PartialResult<unknown>, Failure, Protocol> => {
  // The two kinds differ only in a tag, and the name is known only now.
  const operation = (GraphQL[kind] as typeof GraphQL.query)(body.operationName as "name", definition(body))
  return Effect.flatMap(GraphQLClient.make(GraphQLGroup.make(operation)), (client) => {
    const call = client[operation.name]
    return partial
      ? call(body.variables, { headers, partial })
      : Effect.map(call(body.variables, { headers }), (data) => ({ data, errors: [] }))
  })
}

export const listen = (body: Body, { headers }: CallOptions): Stream.Stream<unknown, Failure, Protocol> => {
  const operation = GraphQL.subscription(body.operationName as "name", definition(body))
  return Stream.unwrap(
    Effect.map(GraphQLClient.make(GraphQLGroup.make(operation)), (client) =>
      client[operation.name](body.variables, { headers })
    )
  )
}
