/** What each request is answered with, whichever server carries it. */
import { extname } from "node:path"
import { promisify } from "node:util"
import { gunzip } from "node:zlib"
import type { Options } from "../GraphiQL.ts"
import type * as Bundle from "./bundle.ts"
import { contentSecurityPolicy, html } from "./page.ts"

export interface Reply {
  readonly status: number
  readonly headers: Readonly<Record<string, string>>
  readonly body: Uint8Array
}

export interface Site {
  readonly path: `/${string}`
  readonly assetsPath: `/${string}`
  readonly page: (url: string) => Promise<Reply>
  readonly asset: (name: string, acceptEncoding?: string) => Promise<Reply>
  /** Chooses between the two, for a server that has no router. */
  readonly route: (method: string, url: string, acceptEncoding?: string) => Promise<Reply>
}

const contentTypes: Readonly<Record<string, string>> = {
  ".css": "text/css; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".ttf": "font/ttf"
}

const reply = (status: number, body: string | Uint8Array, headers?: Reply["headers"]): Reply => ({
  status,
  headers: {
    "content-type": "text/plain; charset=utf-8",
    "cache-control": "no-cache",
    "x-content-type-options": "nosniff",
    ...headers
  },
  body: typeof body === "string" ? new TextEncoder().encode(body) : body
})

const notFound = reply(404, "Not found.")
const notAllowed = reply(405, "GraphiQL answers only GET and HEAD.", { allow: "GET, HEAD" })
const notBuilt = reply(503, 'The assets of "@sycorax/graphiql" have not been built. Run "npm run build" and reload.')

const acceptsGzip = (header: string): boolean =>
  header.split(",").some((coding) => /^\s*gzip\s*(;|$)/i.test(coding) && !/;\s*q=0(\.0*)?\s*$/i.test(coding))

const withoutQuery = (url: string): string => url.split("?", 1)[0]

export const make = ({ path = "/graphiql", endpoint = "/graphql", defaultQuery }: Options, load: Bundle.Load): Site => {
  // Without its trailing slash, so the root is the empty string.
  const base = path.replace(/\/+$/, "") as "" | `/${string}`
  const assetsPath = `${base}/assets/` as const
  const policy = { "content-security-policy": contentSecurityPolicy(endpoint) }

  const page: Site["page"] = async (url) => {
    const bundle = await load()
    if (bundle === undefined) return notBuilt
    // Relative links still hold under a prefix that a router or a proxy has added.
    const lastSegment = withoutQuery(url).replace(/^.*\//, "")
    const assets = lastSegment === "" ? "./assets/" : `./${lastSegment}/assets/`
    const body = html({
      script: assets + bundle.script,
      stylesheet: assets + bundle.stylesheet,
      endpoint,
      defaultQuery
    })
    return reply(200, body, { ...policy, "content-type": "text/html; charset=utf-8" })
  }

  const asset: Site["asset"] = async (name, acceptEncoding = "") => {
    const bundle = await load()
    if (bundle === undefined) return notBuilt
    const gzipped = bundle.files.get(name)
    if (gzipped === undefined) return notFound
    const headers = {
      // A worker obeys the policy of its own script, not the page's.
      ...policy,
      "content-type": contentTypes[extname(name)] ?? "application/octet-stream",
      // Every name holds a hash of the contents.
      "cache-control": "public, max-age=31536000, immutable",
      vary: "accept-encoding"
    }
    return acceptsGzip(acceptEncoding)
      ? reply(200, gzipped, { ...headers, "content-encoding": "gzip" })
      : reply(200, await promisify(gunzip)(gzipped), headers)
  }

  const route: Site["route"] = async (method, url, acceptEncoding) => {
    const pathname = withoutQuery(url)
    const isPage = pathname === base || pathname === `${base}/`
    if (!isPage && !pathname.startsWith(assetsPath)) return notFound
    if (method !== "GET" && method !== "HEAD") return notAllowed
    return isPage ? page(url) : asset(pathname.slice(assetsPath.length), acceptEncoding)
  }

  return { path: base || "/", assetsPath, page, asset, route }
}
