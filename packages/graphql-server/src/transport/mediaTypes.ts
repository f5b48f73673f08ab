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

/** The response type that an `Accept` header prefers, if it takes either. Wildcards mean JSON, which all clients read. */
export const negotiate = (accept: string | undefined): ResponseType | undefined => {
  if (!accept || accept === "*/*" || accept === json) return json
  const ranges = accept.split(",").map(parseMediaType)
  const quality = (...names: Array<string>): number | undefined => {
    const range = names.map((name) => ranges.find((range) => range.name === name)).find(Boolean)
    return range && (Number(range.parameters.get("q") ?? 1) || 0)
  }
  const ofWildcard = quality("application/*", "*/*") ?? 0
  const ofJson = quality(json) ?? ofWildcard
  const ofGraphql = quality(graphqlResponseJson) ?? (ofJson > 0 ? 0 : ofWildcard)
  if (ofGraphql > 0 && ofGraphql >= ofJson) return graphqlResponseJson
  return ofJson > 0 ? json : undefined
}
