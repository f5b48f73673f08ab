import { Api, type GraphQLRequest, type GraphQLResponse } from "@sycorax/graphql-server"
import { Effect, Logger } from "effect"

/** Runs one request, with the log silenced. */
export const run = (api: Api.Api, query: string, variables?: GraphQLRequest["variables"]): Promise<GraphQLResponse> =>
  Api.interpreter(api).pipe(
    Effect.flatMap((interpreter) => interpreter.execute({ query, variables })),
    Effect.provide(Logger.layer([])),
    Effect.runPromise
  )

/** The API's SDL on one line. */
export const sdl = (api: Api.Api<unknown>): string => Effect.runSync(Api.render(api)).replace(/\s+/g, " ")

/** The messages of the API's faults, by coordinate. */
export const faults = (api: Api.Api<unknown>): Record<string, string> =>
  Object.fromEntries(Effect.runSync(Effect.flip(Api.render(api))).faults.map((f) => [f.coordinate, f.message]))
