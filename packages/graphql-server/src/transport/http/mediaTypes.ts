/** The media types of a response. The first lets a status code tell that a request was refused. */
export type ResponseType = typeof graphqlResponseJson | typeof json

export const graphqlResponseJson = "application/graphql-response+json"
export const json = "application/json"

/** A media type or range with its parameters, all in lower case. */
export interface MediaType {
  readonly name: string
  readonly parameters: ReadonlyMap<string, string>
}

/** Parses a `Content-Type` header, or one entry of an `Accept` header. */
export const parseMediaType = (text: string): MediaType => {
  const [name, ...rest] = text.toLowerCase().split(";")
  const parameters = new Map<string, string>()
  for (const parameter of rest) {
    const [key, value = ""] = parameter.split("=")
    parameters.set(key.trim(), value.trim().replaceAll('"', ""))
  }
  return { name: name.trim(), parameters }
}

/** What a client can read. */
export interface Accepted {
  /** The type of a single response. Undefined if the client takes only streams, or nothing that we send. */
  readonly single: ResponseType | undefined
  readonly eventStream: boolean
  /** The format of `@defer` and `@stream` in `multipart/mixed`: graphql-js 17's, or the draft of 24 August 2022. */
  readonly multipart: "current" | "legacy" | undefined
  /** A subscription in `multipart/mixed`, as Apollo's clients take it. */
  readonly multipartEvents: boolean
}

const onlyJson: Accepted = { single: json, eventStream: false, multipart: undefined, multipartEvents: false }

const qualityOf = (range: MediaType): number => Number(range.parameters.get("q") ?? 1) || 0

const singleType = (ranges: ReadonlyArray<MediaType>): ResponseType | undefined => {
  const quality = (...names: Array<string>): number | undefined => {
    const range = names.map((name) => ranges.find((range) => range.name === name)).find(Boolean)
    return range && qualityOf(range)
  }
  const ofWildcard = quality("application/*", "*/*") ?? 0
  const ofJson = quality(json) ?? ofWildcard
  const ofGraphql = quality(graphqlResponseJson) ?? (ofJson > 0 ? 0 : ofWildcard)
  if (ofGraphql > 0 && ofGraphql >= ofJson) return graphqlResponseJson
  return ofJson > 0 ? json : undefined
}

const parseAccept = (accept: string): Accepted => {
  const ranges = accept.split(",").map(parseMediaType)
  const wanted = (name: string): Array<MediaType> =>
    ranges.filter((range) => range.name === name && qualityOf(range) > 0)
  const mixed = wanted("multipart/mixed").filter(({ parameters }) => !parameters.has("subscriptionspec"))
  // A client that names no format gets the older one. urql reads `@defer` in both, but `@stream` only in that.
  const isLegacy = !mixed.some(({ parameters }) => parameters.has("incrementalspec"))
  return {
    single: singleType(ranges),
    eventStream: wanted("text/event-stream").length > 0,
    multipart: mixed.length === 0 ? undefined : isLegacy ? "legacy" : "current",
    multipartEvents: mixed.length < wanted("multipart/mixed").length
  }
}

/** Most of a server's requests come from one kind of client, and so repeat one header. */
let latest = { accept: json, accepted: onlyJson }

/** Reads an `Accept` header. A wildcard means JSON, which all clients read, and never a stream. */
export const negotiate = (accept: string | undefined): Accepted => {
  if (!accept || accept === "*/*" || accept === json) return onlyJson
  if (accept !== latest.accept) latest = { accept, accepted: parseAccept(accept) }
  return latest.accepted
}
