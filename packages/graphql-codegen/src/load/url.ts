/** A schema from a running server. Headers hold secrets: they stay out of messages, and with the origin they are for. */
import * as G from "graphql"
import { errorsOf, fromIntrospection, hasSchema } from "./introspection.ts"
import { type Loaded, LoadError, messageOf } from "./loaded.ts"

const timeoutMillis = 60_000
const maxRedirects = 5

/** Newest first: a server refuses a query for parts of introspection that it does not have. */
const october2021 = { specifiedByUrl: true, directiveIsRepeatable: true, schemaDescription: true }
const dialects: ReadonlyArray<G.IntrospectionOptions> = [
  { ...october2021, inputValueDeprecation: true, oneOf: true },
  { ...october2021, inputValueDeprecation: true },
  { inputValueDeprecation: true },
  october2021,
  {}
]

const parseHeaders = (lines: ReadonlyArray<string>): Headers => {
  const headers = new Headers()
  for (const [index, line] of lines.entries()) {
    const [, name = "", value = ""] = /^\s*([^:]*):\s*(\S.*)$/s.exec(line) ?? []
    try {
      headers.append(name, value)
    } catch {
      throw new LoadError(`Header ${index + 1} is not valid. Write it in quotes, on one line: --header "Name: value".`)
    }
  }
  return headers
}

/** A server may quote a header, or only the token after its scheme. */
const redact = (text: string, headers: Headers): string =>
  [...headers.values()]
    .flatMap((value) => [value, ...value.split(/[\s,;=]+/).filter((word) => word.length >= 4)])
    .toSorted((a, b) => b.length - a.length)
    .reduce((rest, secret) => rest.replaceAll(secret, "<redacted>"), text)

/** `fetch` would pass most headers on to another origin, and turn the POST into a GET. */
const post = async (url: URL, given: Headers, body: string, redirects = 0): Promise<Response> => {
  const headers = new Headers({
    accept: "application/graphql-response+json, application/json",
    "content-type": "application/json"
  })
  given.forEach((value, name) => headers.set(name, value))
  const signal = AbortSignal.timeout(timeoutMillis)
  const response = await fetch(url, { method: "POST", headers, body, redirect: "manual", signal })
  const location = response.headers.get("location")
  if (location === null || ![301, 302, 307, 308].includes(response.status)) return response
  await response.body?.cancel()
  if (redirects === maxRedirects) throw new Error(`There are more than ${maxRedirects} redirects.`)
  const next = new URL(location, url)
  return post(next, next.origin === url.origin ? given : new Headers(), body, redirects + 1)
}

const introspect = async (url: URL, headers: Headers): Promise<unknown> => {
  let fault = ""
  for (const dialect of dialects) {
    const response = await post(url, headers, JSON.stringify({ query: G.getIntrospectionQuery(dialect) }))
    const text = await response.text()
    let json: unknown
    try {
      json = JSON.parse(text)
    } catch {
      // A page of HTML, most likely. Its status says what there is to say.
    }
    if (response.ok && hasSchema(json)) return json
    const errors = errorsOf(json)
    const isElsewhere = new URL(response.url).origin !== url.origin
    const note = isElsewhere ? ["It redirected to another origin, which gets no --header."] : []
    fault = [`The server answered ${response.status} without a schema.`, ...errors, ...note].join(" ")
    if (errors.length === 0 || ![200, 400, 422].includes(response.status)) break
  }
  throw new Error(fault)
}

export const fromUrl = async (address: string, headerLines: ReadonlyArray<string>): Promise<Loaded> => {
  if (!URL.canParse(address)) throw new LoadError("The URL of the schema is not valid.")
  const url = new URL(address)
  const origin = url.origin + url.pathname
  if (url.username || url.password) throw new LoadError(`${origin}: Pass credentials with --header, not in the URL.`)
  const headers = parseHeaders(headerLines)
  try {
    return fromIntrospection(await introspect(url, headers), origin)
  } catch (error) {
    if (error instanceof LoadError) throw error
    const cause = error instanceof Error && error.cause ? ` (${messageOf(error.cause) || "no connection"})` : ""
    throw new LoadError(`${origin}: ${redact(messageOf(error) + cause, headers)}`)
  }
}
