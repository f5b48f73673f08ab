/** The one place that knows Effect's client, which brings the errors of responses and the retries. */
import * as Effect from "effect/Effect"
import * as GraphQL from "effect/graphql/GraphQL"
import * as GraphQLClient from "effect/graphql/GraphQLClient"
import * as GraphQLClientError from "effect/graphql/GraphQLClientError"
import * as GraphQLGroup from "effect/graphql/GraphQLGroup"
import { GraphQLProtocol } from "effect/graphql/GraphQLProtocol"
import * as Headers from "effect/http/Headers"
import * as UrlParams from "effect/http/UrlParams"
import * as Schema from "effect/Schema"
import * as Stream from "effect/Stream"
import { hasFiles, SendsFiles } from "./files.ts"
import { Assembly } from "./incremental.ts"
import type { Body } from "./operation.ts"
import { hasRun, normalize } from "./response.ts"

type Failure = GraphQLClientError.GraphQLClientError
type Service = GraphQLProtocol["Service"]
type Received = GraphQLClient.PartialResult<unknown>

/** Options of a call. */
export interface CallOptions {
  readonly headers?: Headers.Input | undefined
}

type Options = CallOptions & { readonly partial?: boolean | undefined }

const failure = (body: Body, reason: GraphQLClientError.Reason): Failure =>
  new GraphQLClientError.GraphQLClientError({ operation: body.operationName, reason })

/** The protocol, with its responses as the specification has them. JSON would turn a file into `{}`, so that fails. */
const protocolFor = (body: Body): Effect.Effect<Service, Failure, GraphQLProtocol> =>
  GraphQLProtocol.use((protocol) => {
    if (!(SendsFiles in protocol) && hasFiles(body.variables)) {
      const description = "This protocol cannot send files. Provide Transport.layerHttp in its place."
      return Effect.fail(failure(body, new GraphQLClientError.EncodeError({ description })))
    }
    const tidy = <A extends { readonly body: unknown }>(answer: A): A => ({ ...answer, body: normalize(answer.body) })
    return Effect.succeed<Service>({
      execute: (request) => Effect.map(protocol.execute(request), tidy),
      subscribe: (request) => Stream.map(protocol.subscribe(request), tidy)
    })
  })

const definition = <A>(body: Body, result: Schema.Codec<A, unknown>) => ({
  document: body.query,
  variables: Schema.Record(Schema.String, Schema.Unknown),
  result
})

const sendOver = (
  protocol: Service,
  kind: "query" | "mutation",
  body: Body,
  { headers, partial }: Options
): Effect.Effect<Received, Failure> => {
  // The two kinds differ only in a tag, and the name is known only now.
  const define = (kind === "query" ? GraphQL.query : GraphQL.mutation) as typeof GraphQL.query
  const operation = define(body.operationName as "name", definition(body, Schema.Unknown))
  return GraphQLClient.make(GraphQLGroup.make(operation)).pipe(
    Effect.provideService(GraphQLProtocol, protocol),
    Effect.flatMap((client) => {
      const call = client[operation.name]
      return partial
        ? call(body.variables, { headers, partial })
        : Effect.map(call(body.variables, { headers }), (data) => ({ data, errors: [] }))
    })
  )
}

/** Field errors are part of the result if there is data; otherwise they are a `ResponseError`. */
export const send = (
  kind: "query" | "mutation",
  body: Body,
  options: Options
): Effect.Effect<Received, Failure, GraphQLProtocol> =>
  Effect.flatMap(protocolFor(body), (protocol) => sendOver(protocol, kind, body, options))

/** The response so far, each time that it grows. It is never sent again, since a part of it may have been used. */
export const sendForParts = (
  kind: "query" | "mutation",
  body: Body,
  options: Options
): Stream.Stream<Received, Failure, GraphQLProtocol> =>
  Stream.unwrap(
    Effect.map(protocolFor(body), (protocol) => {
      const assembly = new Assembly()
      const headers = Headers.fromInput(options.headers)
      const description = "The response ended before its last part."
      return protocol.subscribe({ ...body, kind, headers, urlParams: UrlParams.empty }).pipe(
        Stream.flatMap((answer) =>
          Stream.fromArray(assembly.add(answer.body).map((whole) => ({ ...answer, body: normalize(whole) })))
        ),
        Stream.concat(
          Stream.suspend(() =>
            assembly.hasNext ? Stream.fail(new GraphQLClientError.TransportError({ description })) : Stream.empty
          )
        ),
        Stream.mapError((reason) => failure(body, reason)),
        // Each state is judged as a whole response would be.
        Stream.mapEffect((answer) =>
          sendOver({ ...protocol, execute: () => Effect.succeed(answer) }, kind, body, options)
        )
      )
    })
  )

/** The events of a subscription. With `partial`, one whose field failed has its errors, and may have no data. */
export const listen = (
  body: Body,
  { headers, partial }: Options
): Stream.Stream<Received, Failure, GraphQLProtocol> => {
  const event = Schema.Struct({ data: Schema.Unknown, errors: Schema.Array(GraphQLClientError.GraphQLError) })
  const operation = GraphQL.subscription(body.operationName as "name", definition(body, event))
  // Effect's client ends a subscription at its first error, so an event travels through it as data.
  const asData = (response: unknown): unknown => {
    if (!hasRun(response)) return response
    const { data, errors = [] } = response
    return partial || (Array.isArray(errors) && errors.length === 0) ? { data: { data, errors } } : response
  }
  return Stream.unwrap(
    Effect.flatMap(protocolFor(body), (protocol) =>
      GraphQLClient.make(GraphQLGroup.make(operation)).pipe(
        Effect.provideService(GraphQLProtocol, {
          ...protocol,
          subscribe: (request) =>
            Stream.map(protocol.subscribe(request), (answer) => ({ ...answer, body: asData(answer.body) }))
        }),
        Effect.map((client) => client[operation.name](body.variables, { headers }))
      )
    )
  )
}
