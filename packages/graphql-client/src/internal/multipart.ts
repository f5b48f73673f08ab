/** The two uses of multipart bodies: files on their way out, and the parts of a response on their way in. */
import * as Effect from "effect/Effect"
import { TransportError } from "effect/graphql/GraphQLClientError"
import * as Stream from "effect/Stream"
import { mapFiles } from "./files.ts"

/** A GraphQL multipart request. A file that is given twice is sent once. */
export const toForm = (parameters: { readonly variables: unknown }): FormData => {
  const places = new Map<Blob, Array<string>>()
  const variables = mapFiles(parameters.variables, "variables", (file, path) => {
    places.set(file, [...(places.get(file) ?? []), path])
    return null
  })
  const form = new FormData()
  form.append("operations", JSON.stringify({ ...parameters, variables }))
  form.append("map", JSON.stringify({ ...[...places.values()] }))
  for (const [i, file] of [...places.keys()].entries()) form.append(String(i), file)
  return form
}

/** The boundary of a `multipart/mixed` content type, or undefined for any other type. */
export const boundaryOf = (contentType = ""): string | undefined => {
  if (!/^\s*multipart\/mixed/i.test(contentType)) return undefined
  const [, quoted, bare] = /;\s*boundary=(?:"([^"]+)"|([^;\s]+))/i.exec(contentType) ?? []
  return quoted ?? bare ?? "-"
}

/** Gives each part's body as soon as the delimiter after it has come, without waiting for the next part to begin. */
const splitter = (boundary: string): ((text: string) => Array<string>) => {
  const delimiter = `\r\n--${boundary}`
  // Only `tail` is searched again, so that a long part is read once.
  let [held, tail] = ["", "\r\n"]
  let isInPart = false
  return (text) => {
    const pieces = (tail + text).split(delimiter)
    const rest = pieces.pop()!
    const bodies = pieces.flatMap((piece) => {
      const part = held + piece
      const headersEnd = isInPart ? part.indexOf("\r\n\r\n") : -1
      held = ""
      isInPart = true
      return headersEnd === -1 ? [] : [part.slice(headersEnd).trim()]
    })
    held += rest.slice(0, -delimiter.length)
    tail = rest.slice(-delimiter.length)
    return bodies
  }
}

/** The JSON of each part. Empty parts, which keep a connection alive, are left out. */
export const partsOf = (
  bytes: Stream.Stream<Uint8Array, TransportError>,
  boundary: string
): Stream.Stream<unknown, TransportError> =>
  Stream.suspend(() =>
    bytes.pipe(
      Stream.decodeText(),
      Stream.map(splitter(boundary)),
      Stream.flattenIterable,
      Stream.filter((text) => text !== "" && text !== "{}"),
      Stream.mapEffect((text) =>
        Effect.try({
          try: (): unknown => JSON.parse(text),
          catch: (cause) => new TransportError({ description: "A part of the response is not JSON.", cause })
        })
      )
    )
  )
