import { Duration, Effect, Option } from "effect"
import type { GraphQLError } from "graphql"
import { checkHeader } from "../internal/headers.ts"
import { choices, type Faults } from "../schema/draft/faults.ts"

type Headers = Readonly<Record<string, string | undefined>>

/** How another server is reached. */
export interface EndpointOptions<R = never> {
  /** The names of the client's headers that are passed on. None is, unless it is named here. */
  readonly forwardHeaders?: ReadonlyArray<string> | undefined
  /** Headers to add, or an Effect that is run for each request with the services of the client's. */
  readonly headers?: Headers | Effect.Effect<Headers, GraphQLError, R> | undefined
  /** How long an answer, or the start of a subscription, may take. The default is 30 seconds. */
  readonly timeout?: Duration.Input | undefined
  /** The address of a `graphql-transport-ws` server for subscriptions. Without it they use server-sent events. */
  readonly webSocket?: string | undefined
}

/** What the local fields of remote types read of their parents, by type: `{ Book: "id author { name }" }`. */
export type Needs = Readonly<Record<string, string>>

/** Options of `fromRemote`. */
export interface RemoteOptions<R = never> extends EndpointOptions<R> {
  readonly url: string
  readonly sdl: string
  readonly needs?: Needs | undefined
}

/** What a supergraph's access directives ask. Each question is asked once for a request, and only if it matters. */
export interface Authorize<R = never> {
  /** For `@authenticated`: whether the client has signed in. */
  readonly authenticated?: Effect.Effect<boolean, GraphQLError, R> | undefined
  /** For `@requiresScopes`: the scopes that the client has. */
  readonly scopes?: Effect.Effect<ReadonlyArray<string>, GraphQLError, R> | undefined
  /** For `@policy`: whether the policy of this name lets the client through. */
  readonly policy?: ((name: string) => Effect.Effect<boolean, GraphQLError, R>) | undefined
}

/** Options of `fromSupergraph`. Those of `EndpointOptions` hold for every subgraph. */
export interface SupergraphOptions<R = never> extends Omit<EndpointOptions<R>, "webSocket"> {
  /** By a subgraph's name: options that take the place of the general ones, and a `url` in place of the supergraph's. */
  readonly subgraphs?: Readonly<Record<string, EndpointOptions<R> & { readonly url?: string | undefined }>> | undefined
  readonly authorize?: Authorize<R> | undefined
  readonly needs?: Needs | undefined
}

type ServicesOfHook<Hook> =
  Hook extends Effect.Effect<unknown, unknown, infer R>
    ? R
    : Hook extends (name: string) => Effect.Effect<unknown, unknown, infer R>
      ? R
      : never

type At<Options, Key extends string> = Options extends unknown ? Options[Key & keyof Options] : never
type Values<Record> = Record extends object ? Record[keyof Record] : never

/** The services that the Effects among some options need. */
export type ServicesOf<Options> = ServicesOfHook<
  At<Options | Values<At<Options, "subgraphs">>, "headers"> | Values<At<Options, "authorize">>
>

export const endpointKeys: ReadonlyArray<string> = ["forwardHeaders", "headers", "timeout"]

/** A misspelt option would leave a timeout or a hook out without a word. */
export const checkKeys = (at: string, options: object, known: ReadonlyArray<string>, faults: Faults): void => {
  for (const key of Object.keys(options)) {
    if (!known.includes(key)) faults.add(at, `There is no option "${key}". ${choices(known)}`)
  }
}

/** These describe one connection or one body, and so are wrong for the next. */
const ownHeaders =
  /^(accept(-encoding)?|connection|content-.*|expect|host|keep-alive|te|trailer|transfer-encoding|upgrade)$/

export const checkEndpoint = (at: string, url: string, connection: EndpointOptions<unknown>, faults: Faults): void => {
  const { forwardHeaders = [], headers, timeout, webSocket } = connection
  const hasScheme = (address: string, scheme: RegExp): boolean => URL.canParse(address) && scheme.test(address)
  if (!hasScheme(url, /^https?:/i)) faults.add(at, `The url "${url}" is not an HTTP address.`)
  if (webSocket !== undefined && !hasScheme(webSocket, /^wss?:/i))
    faults.add(at, `The webSocket "${webSocket}" is not a ws: or wss: address.`)
  if (timeout !== undefined && !Option.exists(Duration.fromInput(timeout), Duration.isPositive))
    faults.add(at, 'The timeout must be a duration above zero, such as "5 seconds".')
  for (const name of forwardHeaders) {
    if (ownHeaders.test(name.toLowerCase())) faults.add(at, `The header "${name}" cannot be passed on. Leave it out.`)
  }
  for (const [name, value] of Effect.isEffect(headers) ? [] : Object.entries(headers ?? {})) {
    try {
      if (value !== undefined) checkHeader(name, value)
    } catch (error) {
      faults.add(at, (error as Error).message)
    }
  }
}
