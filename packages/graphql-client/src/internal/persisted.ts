/** Requests that name their operation by its hash. */
import * as Effect from "effect/Effect"
import { TransportError } from "effect/graphql/GraphQLClientError"
import type { GraphQLProtocol, GraphQLRequest } from "effect/graphql/GraphQLProtocol"
import * as Predicate from "effect/Predicate"
import * as Stream from "effect/Stream"
import { hasFiles } from "./files.ts"
import { hasRun, objectsIn } from "./response.ts"

type Service = GraphQLProtocol["Service"]
type Answer = Effect.Success<ReturnType<Service["execute"]>>

const hashOf = (text: string): Effect.Effect<string, TransportError> =>
  Effect.tryPromise({
    try: async () => {
      const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text))
      return Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, "0")).join("")
    },
    catch: (cause) =>
      new TransportError({
        description: "Hashing an operation needs crypto.subtle, which browsers have only on HTTPS and localhost.",
        fatal: true,
        cause
      })
  })

const withHash = (request: GraphQLRequest): Effect.Effect<GraphQLRequest, TransportError> =>
  Effect.map(hashOf(request.query), (sha256Hash) => ({
    ...request,
    extensions: { ...request.extensions, persistedQuery: { version: 1, sha256Hash } }
  }))

// Effect's type asks for a text, but its transports leave out one that is undefined.
const withoutText = (request: GraphQLRequest): GraphQLRequest => ({ ...request, query: undefined as never })

/** Sends the hash, and never the text. */
export const trusted = (protocol: Service): Service => ({
  execute: (request) => Effect.flatMap(withHash(request), (hashed) => protocol.execute(withoutText(hashed))),
  subscribe: (request) =>
    Stream.unwrap(Effect.map(withHash(request), (hashed) => protocol.subscribe(withoutText(hashed))))
})

const says = (body: unknown, message: string, code: string): boolean =>
  Predicate.isObject(body) &&
  objectsIn(body.errors).some(
    (error) => error.message === message || (Predicate.isObject(error.extensions) && error.extensions.code === code)
  )

/** Sends the hash, and then the text if the server asks for it. */
export const automatic = (protocol: Service): Service => {
  let isSupported = true

  /** A file would have to be sent twice, and a page without `crypto.subtle` can do without hashes. */
  const hashed = (request: GraphQLRequest): Effect.Effect<GraphQLRequest | undefined> =>
    Effect.suspend(() =>
      isSupported && !hasFiles(request.variables)
        ? Effect.orElseSucceed(withHash(request), () => undefined)
        : Effect.undefined
    )

  /** What to send after this answer to a bare hash. An operation that has run is never sent again. */
  const next = ({ body, status }: Answer, plain: GraphQLRequest, both: GraphQLRequest): GraphQLRequest | undefined => {
    if (hasRun(body)) return undefined
    if (says(body, "PersistedQueryNotFound", "PERSISTED_QUERY_NOT_FOUND")) return both
    if (says(body, "PersistedQueryNotSupported", "PERSISTED_QUERY_NOT_SUPPORTED")) isSupported = false
    // A server that has never heard of hashes says only that the request is bad.
    return !isSupported || status === 400 ? plain : undefined
  }

  return {
    execute: Effect.fnUntraced(function* (request) {
      const both = yield* hashed(request)
      if (both === undefined) return yield* protocol.execute(request)
      const answer = yield* protocol.execute(withoutText(both))
      const again = next(answer, request, both)
      return again === undefined ? answer : yield* protocol.execute(again)
    }),
    subscribe: (request) =>
      Stream.unwrap(
        Effect.map(hashed(request), (both) => {
          if (both === undefined) return protocol.subscribe(request)
          let answers = 0
          let again: GraphQLRequest | undefined
          return protocol.subscribe(withoutText(both)).pipe(
            Stream.takeWhile((answer) => answers++ > 0 || (again = next(answer, request, both)) === undefined),
            Stream.concat(Stream.suspend(() => (again === undefined ? Stream.empty : protocol.subscribe(again))))
          )
        })
      )
  }
}
