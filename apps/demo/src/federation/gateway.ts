// The gateway asks the subgraphs over HTTP, as it would if each had a machine of its own.
import { NodeHttpClient } from "@effect/platform-node"
import { Api, type SchemaFaults } from "@sycorax/graphql-server"
import { Gateway } from "@sycorax/graphql-server/gateway"
import { NodeListener } from "@sycorax/graphql-server/node"
import { composeServices } from "@theguild/federation-composition"
import { Data, Effect, Layer, type Scope } from "effect"
import { parse } from "graphql"

export class GatewayError extends Data.TaggedError("GatewayError")<{ readonly message: string }> {}

export interface Subgraph {
  readonly name: string
  readonly url: string
  readonly sdl: string
}

const notStarted = (reason: string): GatewayError =>
  new GatewayError({ message: `The gateway did not start (${reason}).` })

const compose = (subgraphs: ReadonlyArray<Subgraph>): Effect.Effect<string, GatewayError> =>
  Effect.suspend(() => {
    const result = composeServices(subgraphs.map(({ name, url, sdl }) => ({ name, url, typeDefs: parse(sdl) })))
    return result.errors === undefined
      ? Effect.succeed(result.supergraphSdl)
      : Effect.fail(notStarted(result.errors.map(({ message }) => message).join(" ")))
  })

/** Composes the subgraphs and serves the result until the scope ends. It gives the URL. */
export const gateway = (
  port: number,
  subgraphs: ReadonlyArray<Subgraph>
): Effect.Effect<string, GatewayError | SchemaFaults, Scope.Scope> =>
  Effect.gen(function* () {
    const interpreter = yield* Api.interpreter(Gateway.fromSupergraph(yield* compose(subgraphs)))
    // Built in this scope, the client outlasts the requests that are in flight when the server stops.
    const client = yield* Layer.build(NodeHttpClient.layerUndici)
    const listening = yield* NodeListener.make(interpreter).pipe(
      Effect.flatMap((anyPath) => NodeListener.serve(interpreter, { port, fallback: anyPath.request })),
      Effect.provideContext(client),
      Effect.mapError(({ message }) => notStarted(message))
    )
    return `http://${listening.address}:${listening.port}/graphql`
  })
