/** Keeps another site's page from acting with the cookies of its visitor. */
import type { GraphQLError } from "graphql"
import { refusal } from "../interpreter/refusal.ts"
import type { Headers } from "./client.ts"
import type { ServerOptions } from "./options.ts"

/** A browser sends any of these to another origin only after asking, and then CORS decides. */
const preflightHeaders = [
  "graphql-require-preflight",
  "apollo-require-preflight",
  "x-apollo-operation-name",
  "x-requested-with"
]

const blocked = (message: string): GraphQLError => refusal(message, { code: "CSRF_BLOCKED", status: 403 })

/** A form can post files without the browser asking. JSON it cannot. */
export const checkFormPost = (headers: Headers): void => {
  if (preflightHeaders.some((name) => headers[name])) return
  throw blocked("An upload needs the header GraphQL-Require-Preflight, to show that it is no cross-site form.")
}

/** A GET only reads, but a foreign page could time one that it loads as an image, a script or a frame. */
export const checkGet = (headers: Headers): void => {
  const site = headers["sec-fetch-site"]
  if (site !== "cross-site" && site !== "same-site") return
  if (headers["sec-fetch-mode"] === "cors" || headers["sec-fetch-dest"] === "document") return
  throw blocked("A query cannot be embedded in another site's page. Fetch it with CORS.")
}

export type Origins = NonNullable<ServerOptions["allowedOrigins"]>

export const isAmong = (origin: string, origins: Origins = []): boolean => {
  try {
    return typeof origins === "function" ? origins(origin) : origins.includes(origin)
  } catch {
    // A predicate that parses the origin throws on "null", which a sandboxed frame sends. It has not said yes.
    return false
  }
}

/** Browsers apply no CORS to WebSockets, so the server must look at the origin. Other clients send none. */
export const checkOrigin = ({ origin, host }: Headers, allowed: Origins | undefined): GraphQLError | undefined => {
  if (origin === undefined || (URL.canParse(origin) && new URL(origin).host === host?.toLowerCase())) return undefined
  return isAmong(origin, allowed) ? undefined : blocked("This origin may not open a WebSocket (allowedOrigins).")
}
