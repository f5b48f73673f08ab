/** Response headers that several parties set: middleware, wrappers and resolvers. */

/** Headers by lower-case name. Cookies stand apart, because they cannot be joined into one line. */
export interface Fields {
  readonly headers?: Readonly<Record<string, string>> | undefined
  readonly cookies?: ReadonlyArray<string> | undefined
}

const addToVary = (earlier: string, later: string): string => {
  const names = new Map<string, string>()
  for (const entry of `${earlier},${later}`.split(",")) {
    const name = entry.trim()
    if (name !== "" && !names.has(name.toLowerCase())) names.set(name.toLowerCase(), name)
  }
  return names.has("*") ? "*" : [...names.values()].join(", ")
}

/** Headers whose value is a list, to which each party adds. */
const listHeaders: ReadonlyArray<string> = ["vary", "link", "server-timing", "access-control-expose-headers"]

/** The value of a header that is set a second time. Lists add up, and any other is replaced. */
export const combine = (name: string, earlier: string | undefined, later: string): string => {
  if (!earlier || !listHeaders.includes(name)) return later
  return name === "vary" ? addToVary(earlier, later) : `${earlier}, ${later}`
}

/** `later` on top of `earlier`. Its names may be in any case, and its cookie may stand among its headers. */
export const mergeFields = (earlier: Fields, later: Fields): Fields => {
  const headers: Record<string, string> = { ...earlier.headers }
  const cookies = [...(earlier.cookies ?? []), ...(later.cookies ?? [])]
  for (const [spelled, value] of Object.entries(later.headers ?? {})) {
    const name = spelled.toLowerCase()
    headers[name] = combine(name, Object.hasOwn(headers, name) ? headers[name] : undefined, value)
    if (name === "set-cookie" && later.cookies === undefined) cookies.push(value)
  }
  return cookies.length === 0 ? { headers } : { headers, cookies }
}

const validName = /^[\w!#$%&'*+.^`|~-]+$/
const validValue = /^[\t -~\x80-\xff]*$/

/** A header may be made of a client's text. A server throws on a bad one when it is too late to answer. */
export const checkHeader = (name: string, value: string): void => {
  if (!validName.test(name) || !validValue.test(value)) {
    throw new TypeError(`The header ${JSON.stringify(name)} has a character that HTTP cannot carry.`)
  }
  if (name === "content-length" || name === "transfer-encoding") {
    throw new TypeError(`The header "${name}" is the server's to set.`)
  }
}
