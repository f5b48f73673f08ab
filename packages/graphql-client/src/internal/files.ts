/** Files among the values of variables. */
import * as Predicate from "effect/Predicate"

/** The mark of a protocol that can send files. */
export const SendsFiles = "~@sycorax/graphql-client/SendsFiles"

export const isFile = (value: unknown): value is Blob => typeof Blob !== "undefined" && value instanceof Blob

/** A copy of encoded values in which each file is replaced. `f` also gets the file's place, with dots between the keys. */
export const mapFiles = (value: unknown, path: string, f: (file: Blob, path: string) => unknown): unknown => {
  if (isFile(value)) return f(value, path)
  if (Array.isArray(value)) return value.map((item, i) => mapFiles(item, `${path}.${i}`, f))
  if (!Predicate.isObject(value)) return value
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapFiles(item, `${path}.${key}`, f)]))
}

export const hasFiles = (value: unknown): boolean =>
  isFile(value) || (Predicate.isObjectOrArray(value) && Object.values(value).some(hasFiles))
