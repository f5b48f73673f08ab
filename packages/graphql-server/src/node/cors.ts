/** Cross-origin resource sharing: which other sites' pages may call the server and read its answers. */
import { Duration } from "effect"
import type { IncomingMessage, ServerResponse } from "node:http"
import { checkHeader } from "../internal/headers.ts"
import { isAmong, type Origins } from "../transport/crossSite.ts"
import { addHeader } from "./exchange.ts"

/** Which other sites' pages may call the server. */
export interface Cors {
  /** Such as `https://app.example.com`. `"*"` is every site, and cannot go with `credentials`. */
  readonly origins: "*" | ReadonlyArray<string> | ((origin: string) => boolean)
  /** Lets those pages send their visitor's cookies, and so also open a WebSocket, which always carries them. */
  readonly credentials?: boolean | undefined
  /** The request headers that they may send. The default is any. */
  readonly allowedHeaders?: ReadonlyArray<string> | undefined
  /** The response headers that they may read, beside those that browsers always show. */
  readonly exposedHeaders?: ReadonlyArray<string> | undefined
  /** How long a browser may remember the answer to its preflight request. The default is 10 minutes. */
  readonly maxAge?: Duration.Input | undefined
}

const originForm = /^[a-z][a-z\d+.-]*:\/\/[^/*A-Z\s]+$/

const check = ({ origins, credentials, allowedHeaders = [], exposedHeaders = [] }: Cors): void => {
  if (origins === "*" && credentials) {
    throw new TypeError('cors: "*" with credentials would let every site act as its visitor. List the origins.')
  }
  if (origins !== "*" && typeof origins !== "function" && !Array.isArray(origins)) {
    throw new TypeError('cors: origins must be a list, a function or "*".')
  }
  const malformed = Array.isArray(origins) ? origins.find((origin) => !originForm.test(origin)) : undefined
  if (malformed !== undefined) {
    throw new TypeError(`cors: "${malformed}" is no origin. Write it as browsers do: "https://app.example.com".`)
  }
  for (const name of [...allowedHeaders, ...exposedHeaders]) checkHeader(name, "")
}

/** The origins that may open a WebSocket. */
export const socketOrigins = (cors: Cors | undefined, allowed: Origins | undefined): Origins | undefined => {
  if (!cors?.credentials || cors.origins === "*") return allowed
  const { origins } = cors
  return (origin) => isAmong(origin, origins) || isAmong(origin, allowed)
}

/** Gives a response its CORS headers. It says whether the request was a preflight, which it has then answered. */
export type ApplyCors = (request: IncomingMessage, response: ServerResponse) => boolean

export const makeCors = (cors: Cors): ApplyCors => {
  check(cors)
  const { origins, credentials, allowedHeaders, exposedHeaders } = cors
  const maxAge = Math.floor(Duration.toSeconds(Duration.fromInputUnsafe(cors.maxAge ?? "10 minutes")))
  return ({ method, headers }, response) => {
    const { origin } = headers
    const allowed = origins === "*" ? "*" : origin !== undefined && isAmong(origin, origins) ? origin : undefined
    if (origins !== "*") addHeader(response, "vary", "Origin")
    if (allowed !== undefined) {
      response.setHeader("access-control-allow-origin", allowed)
      if (credentials) response.setHeader("access-control-allow-credentials", "true")
      if (exposedHeaders) addHeader(response, "access-control-expose-headers", exposedHeaders.join(", "))
    }
    if (method !== "OPTIONS" || headers["access-control-request-method"] === undefined) return false
    if (allowed !== undefined) {
      const names = allowedHeaders?.join(", ") ?? headers["access-control-request-headers"]
      if (names) response.setHeader("access-control-allow-headers", names)
      if (allowedHeaders === undefined) addHeader(response, "vary", "Access-Control-Request-Headers")
      response.setHeader("access-control-allow-methods", "GET, POST").setHeader("access-control-max-age", maxAge)
    }
    response.writeHead(allowed === undefined ? 403 : 204).end()
    return true
  }
}
