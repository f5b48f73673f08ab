/** The `extensions` of errors, on their way to a client. */

type Extensions = Readonly<Record<string, unknown>>

const wholly = new WeakSet<Extensions>()

/** Says that a key named `http` is data like any other, as in a declared error. */
export const allForClient = <E extends Extensions>(extensions: E): E => {
  wholly.add(extensions)
  return extensions
}

/** What the extensions ask of the HTTP response. It is for the server alone. */
export const httpOf = (extensions: Extensions): unknown => (wholly.has(extensions) ? undefined : extensions.http)

const asJson = (value: unknown): unknown => {
  try {
    const text = JSON.stringify(value, (_, inner: unknown) => (typeof inner === "bigint" ? String(inner) : inner))
    return text === undefined ? undefined : JSON.parse(text)
  } catch {
    return null
  }
}

const isWritable = (value: unknown): boolean => {
  try {
    return typeof value === "string" || typeof value === "number" || JSON.stringify(value) !== ""
  } catch {
    return false
  }
}

/** What a client sees. A bigint becomes a string, and anything else that JSON cannot hold, such as a cycle, null. */
export const shownOf = (extensions: Extensions): Extensions => {
  const hasHttp = httpOf(extensions) !== undefined
  if (!hasHttp && Object.values(extensions).every(isWritable)) return extensions
  return Object.fromEntries(
    Object.entries(extensions).flatMap(([key, value]) =>
      hasHttp && key === "http" ? [] : [[key, isWritable(value) ? value : asJson(value)]]
    )
  )
}
