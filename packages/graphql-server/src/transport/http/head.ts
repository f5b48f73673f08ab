/** The headers of a response, from all who have a say in them. */
import { checkHeader, type Fields, mergeFields } from "../../internal/headers.ts"
import type { Reply } from "../../interpreter/messages.ts"

const forOneUser = (cacheControl: string): string =>
  /\b(private|no-store)\b/i.test(cacheControl)
    ? cacheControl
    : [...cacheControl.split(/\s*,\s*/).filter((rule) => !/^(public|s-maxage)\b/i.test(rule)), "private"].join(", ")

/** A wrapper's rule is made for the query, and cannot loosen what a resolver knows about its result. */
const cacheControlOf = (ofResolvers: string, { headers, cookies }: Fields): string | undefined => {
  const last = headers?.["cache-control"]
  if (/\bno-store\b/i.test(ofResolvers)) return ofResolvers
  return last !== undefined && (cookies !== undefined || /\bprivate\b/i.test(ofResolvers)) ? forOneUser(last) : last
}

/** The reply with what its resolvers have set, beneath what its wrappers have. It throws if HTTP cannot carry it. */
export const withFields = (reply: Reply, ofResolvers: Fields | undefined): Reply => {
  const { status = 200 } = reply
  if (!(status >= 200 && status < 600)) throw new RangeError(`A response cannot have the status ${status}.`)
  if (reply.headers === undefined && ofResolvers === undefined) return reply
  const fields = mergeFields(ofResolvers ?? {}, reply)
  const { "set-cookie": _, ...headers }: Record<string, string> = fields.headers!
  const cacheControl = cacheControlOf(ofResolvers?.headers?.["cache-control"] ?? "", fields)
  if (cacheControl !== undefined) headers["cache-control"] = cacheControl
  for (const name in headers) checkHeader(name, headers[name])
  for (const cookie of fields.cookies ?? []) checkHeader("set-cookie", cookie)
  return { ...reply, headers, cookies: fields.cookies }
}
