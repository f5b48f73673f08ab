/** Requests that name a query in place of sending it. */
import { Duration, Effect, Option, Predicate, Schema, type Types } from "effect"
import { Redis } from "effect/persistence"
import type { GraphQLError } from "graphql"
import type { GraphQLRequest } from "../index.ts"
import * as Wrapper from "../Wrapper.ts"

/** Where queries are kept by their hash. Effect's `KeyValueStore` is one. */
export interface Store {
  readonly get: (key: string) => Effect.Effect<string | null | undefined, unknown>
  readonly set: (key: string, query: string) => Effect.Effect<unknown, unknown>
}

/** A store in this process, which drops the least recently used when it holds more than `size` characters. */
export const memoryStore = (size = 5_000_000): Store => {
  const queries = new Map<string, string>()
  let held = 0
  const remove = (key: string): void => {
    if (queries.has(key)) held -= key.length + queries.get(key)!.length
    queries.delete(key)
  }
  const put = (key: string, query: string): string => {
    remove(key)
    queries.set(key, query)
    held += key.length + query.length
    for (const oldest of queries.keys()) {
      if (held <= size) break
      remove(oldest)
    }
    return query
  }
  return {
    get: (key) => Effect.sync(() => (queries.has(key) ? put(key, queries.get(key)!) : undefined)),
    set: (key, query) => Effect.sync(() => put(key, query))
  }
}

/** A store that replicas share. A query expires `timeToLive` (a day) after it was last sent in full. */
export const redisStore = (timeToLive: Duration.Input = "1 day"): Effect.Effect<Store, never, Redis.Redis> =>
  Redis.Redis.useSync((redis) => ({
    get: (key) => redis.send<string | null>("GET", key),
    set: (key, query) => redis.send("SET", key, query, "PX", String(Math.ceil(Duration.toMillis(timeToLive))))
  }))

const refuse = (message: string, code: string, status: number): Effect.Effect<never, GraphQLError> =>
  Effect.fail(Wrapper.refusal(message, { code, status, headers: { "cache-control": "no-store" } }))

/** Clients know this by its message or its code, and send the text next. */
const notFound = (): Effect.Effect<never, GraphQLError> =>
  refuse("PersistedQueryNotFound", "PERSISTED_QUERY_NOT_FOUND", 200)

const sha256 = (text: string): Effect.Effect<string> =>
  Effect.promise(async () => {
    const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text))
    return Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, "0")).join("")
  })

const parseExtension = Schema.decodeUnknownOption(
  Schema.Struct({ version: Schema.Literal(1), sha256Hash: Schema.String.check(Schema.isPattern(/^[0-9a-f]{64}$/i)) })
)

/** Options of `automatic`. */
export interface AutomaticOptions<R = never> {
  /** The default is a `memoryStore`. */
  readonly store?: Store | Effect.Effect<Store, never, R> | undefined
  /** How long to wait for the store before doing without it. The default is 1 second. */
  readonly timeout?: Duration.Input | undefined
}

/** Apollo's automatic persisted queries. While the store is down, a bare hash is not found and a full request runs. */
export const automatic = <R = never>(options: AutomaticOptions<R> = {}): Wrapper.Wrapper<Types.NoInfer<R>> => {
  const { store = memoryStore(), timeout = "1 second" } = options
  const ask = <A>(f: (store: Store) => Effect.Effect<A, unknown>): Effect.Effect<A | undefined, never, R> =>
    Effect.flatMap(Effect.isEffect(store) ? store : Effect.succeed(store), f).pipe(
      Effect.timeout(timeout),
      Effect.catchCause((cause) =>
        Effect.as(Effect.logWarning("The store of persisted queries failed.", cause), undefined)
      )
    )
  return Wrapper.make({
    request: Effect.fnUntraced(function* (request, next) {
      const sent = request.extensions?.persistedQuery
      if (Predicate.isNullish(sent) || request.trusted) return yield* next(request)
      const extension = parseExtension(sent)
      if (Option.isNone(extension)) {
        return yield* refuse('"persistedQuery" must have "version": 1 and a "sha256Hash" in hex.', "BAD_REQUEST", 400)
      }
      const hash = extension.value.sha256Hash.toLowerCase()
      const key = `apq:${hash}`
      const { query } = request
      if (query === undefined) {
        const found = yield* ask((kept) => kept.get(key))
        return yield* Predicate.isNullish(found) ? notFound() : next({ ...request, query: found })
      }
      if ((yield* sha256(query)) !== hash) {
        return yield* refuse('"sha256Hash" is not the hash of the query.', "PERSISTED_QUERY_HASH_MISMATCH", 400)
      }
      const response = yield* next(request)
      // Only a query that has run is kept, so that the store cannot be filled with any text at all.
      if (response.data !== undefined || Wrapper.isStreamed(response)) yield* ask((kept) => kept.set(key, query))
      return response
    })
  })
}

const ApolloManifest = Schema.Struct({
  format: Schema.Literal("apollo-persisted-query-manifest"),
  version: Schema.Literal(1),
  operations: Schema.Array(Schema.Struct({ id: Schema.String, body: Schema.String }))
})

const RelayManifest = Schema.Record(Schema.String, Schema.String)

const readManifest = (manifest: unknown): ReadonlyMap<string, string> => {
  try {
    return Predicate.hasProperty(manifest, "operations") && typeof manifest.operations !== "string"
      ? new Map(Schema.decodeUnknownSync(ApolloManifest)(manifest).operations.map(({ id, body }) => [id, body]))
      : new Map(Object.entries(Schema.decodeUnknownSync(RelayManifest)(manifest)))
  } catch (cause) {
    throw new TypeError(`The manifest is neither Apollo's nor Relay's: ${(cause as Error).message}`, { cause })
  }
}

const idOf = ({ documentId, extensions }: GraphQLRequest): string | undefined => {
  const sent = extensions?.persistedQuery
  return documentId ?? (Predicate.hasProperty(sent, "sha256Hash") ? String(sent.sha256Hash) : undefined)
}

/**
 * Runs the documents of a manifest, by id or by their exact text, and marks those requests as `trusted`. All others
 * are refused unless `allowOthers` is set. The manifest is the parsed JSON of Apollo's or Relay's; a bad one throws.
 */
export const trusted = (
  manifest: unknown,
  options?: { readonly allowOthers?: boolean | undefined }
): Wrapper.Wrapper => {
  const documents = readManifest(manifest)
  const texts = new Set(documents.values())
  return Wrapper.make({
    request: (request, next) => {
      const id = idOf(request)
      const query =
        request.query ??
        (id === undefined ? undefined : (documents.get(id) ?? documents.get(id.replace(/^sha256:/, ""))))
      if (query !== undefined && texts.has(query)) return next({ ...request, query, trusted: true })
      if (query === undefined && id !== undefined && !(options?.allowOthers && request.documentId === undefined))
        return notFound()
      return options?.allowOthers
        ? next(request)
        : refuse("Only trusted documents may run.", "PERSISTED_QUERY_NOT_IN_LIST", 400)
    }
  })
}
