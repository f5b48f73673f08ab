/** One other GraphQL server as an Api. */
import { Cause, Data, Effect } from "effect"
import type { HttpClient } from "effect/http"
import * as G from "graphql"
import { type Api, makeApi } from "../schema/definition/definition.ts"
import { emptyDraft } from "../schema/draft/draft.ts"
import { providedFor, withoutBuiltIns } from "../schema/import/sdlImplied.ts"
import { endpoint, requestsTo } from "./endpoint.ts"
import { frontOf } from "./front/front.ts"
import { needsOf } from "./front/needs.ts"
import { Service } from "./front/notes.ts"
import {
  checkEndpoint,
  checkKeys,
  type EndpointOptions,
  endpointKeys,
  type RemoteOptions,
  type ServicesOf
} from "./options.ts"
import { broken, parseSdl, validSchema } from "./schemas.ts"

/** An address as the log may have it: without a password or a query. */
const nameOf = (url: string): string => (URL.canParse(url) ? new URL(url).origin + new URL(url).pathname : url)

/** The server at `url`, whose schema is `sdl`, as an Api. `introspect` gives the SDL of a server that runs. */
export const fromRemote = <Options extends RemoteOptions<unknown>>(
  options: Options
): Api<HttpClient.HttpClient | ServicesOf<Options>> =>
  makeApi({
    kind: "sealed",
    build: (faults) => {
      const { url, sdl, needs = {} } = options
      const at = "remote schema"
      checkKeys(at, options, ["url", "sdl", "needs", "webSocket", ...endpointKeys], faults)
      checkEndpoint(at, url, options, faults)
      const document = parseSdl(at, sdl, faults)
      if (document === undefined) return broken
      const own = withoutBuiltIns(document.definitions)
      const schema = validSchema(
        at,
        { ...document, definitions: [...own, ...providedFor(own, emptyDraft, [])] },
        faults
      )
      if (schema === undefined) return broken
      return frontOf(schema, new Service(endpoint(nameOf(url), url, options)), {
        needs: needsOf(schema, { keyOf: () => undefined, ruleOf: () => undefined }, needs, faults),
        ruleOf: () => undefined
      })
    }
  })

/** A server gave no schema. The message says why. */
export class IntrospectionFailed extends Data.TaggedError("IntrospectionFailed")<{
  readonly message: string
  readonly cause: unknown
}> {}

/** The first asks for all that the specification has. A server that is older takes the second. */
const introspections: ReadonlyArray<G.IntrospectionOptions> = [
  { specifiedByUrl: true, directiveIsRepeatable: true, inputValueDeprecation: true, oneOf: true },
  {}
]

/** The SDL of a server that runs, by introspection. */
export const introspect = <R = never>(
  url: string,
  connection: Pick<EndpointOptions<R>, "headers" | "timeout"> = {}
): Effect.Effect<string, IntrospectionFailed, HttpClient.HttpClient | R> =>
  Effect.gen(function* () {
    const { execute } = requestsTo(url, connection)
    let refusal: string | undefined
    for (const options of introspections) {
      const { data, errors } = yield* execute({ query: G.getIntrospectionQuery(options), variables: undefined })
      if (errors === undefined) return G.printSchema(G.buildClientSchema(data as unknown as G.IntrospectionQuery))
      refusal = errors[0].message
    }
    return yield* Effect.fail(new Error(refusal))
  }).pipe(
    Effect.catchCause((cause) => {
      const error = Cause.squash(cause)
      const why = Cause.isTimeoutError(error) ? "It took too long." : (error as Error).message
      return Effect.fail(new IntrospectionFailed({ message: `${nameOf(url)} gave no schema. ${why}`, cause: error }))
    })
  ) as Effect.Effect<string, IntrospectionFailed, HttpClient.HttpClient | R>
