/** Makes a backend's answer ready to be read: each error stands at the null that it left, and needs have their names. */
import { Predicate } from "effect"
import type { GraphQLFormattedError } from "graphql"
import { RelayedError } from "../../internal/relayed.ts"
import { aliasPrefix, needAlias } from "./notes.ts"

type Key = string | number
type Container = Record<Key, unknown>

/** One error that carries the others. */
export const relay = (errors: ReadonlyArray<readonly [GraphQLFormattedError, ReadonlyArray<Key>?]>): RelayedError => {
  const earlier = errors.slice(0, -1).map(([error, beneath]) => new RelayedError(error, beneath))
  return new RelayedError(errors.at(-1)![0], errors.at(-1)![1], earlier)
}

/** A path in the client's keys, as far as it goes through fields that the client has selected. */
const forClient = (path: ReadonlyArray<Key>, keys: ReadonlySet<string>): Array<Key> => {
  const end = path.findIndex((key) => typeof key === "string" && !keys.has(key))
  return path
    .slice(0, end < 0 ? undefined : end)
    .map((key) => (typeof key === "string" && key.startsWith(aliasPrefix) ? key.slice(aliasPrefix.length) : key))
}

/** Puts the errors into the data, and gives those whose paths lead to no null. */
export const placeErrors = (
  data: Container,
  errors: ReadonlyArray<GraphQLFormattedError>,
  keys: ReadonlySet<string>
): Array<GraphQLFormattedError> => {
  const nulls = new Map<Container, Map<Key, Array<[GraphQLFormattedError, Array<Key>]>>>()
  const place = (error: GraphQLFormattedError): boolean => {
    let container = data
    for (const [depth, key] of (error.path ?? []).entries()) {
      const value = Object.hasOwn(container, key) ? container[key] : undefined
      if (Predicate.isObjectOrArray(value)) container = value as Container
      else if (value !== null && (value !== undefined || Array.isArray(container))) return false
      else {
        const found = nulls.get(container) ?? nulls.set(container, new Map()).get(container)!
        const entry: [GraphQLFormattedError, Array<Key>] = [error, forClient(error.path!.slice(depth + 1), keys)]
        if (found.get(key)?.push(entry) === undefined) found.set(key, [entry])
        return true
      }
    }
    return false
  }
  const unplaced = errors.filter((error) => !place(error))
  for (const [container, found] of nulls) {
    for (const [key, placed] of found) {
      Object.defineProperty(container, key, { value: relay(placed), enumerable: true, configurable: true })
    }
  }
  return unplaced
}

const firstError = (value: unknown): RelayedError | undefined => {
  if (value instanceof RelayedError) return value
  return Predicate.isObjectOrArray(value) ? Object.values(value).map(firstError).find(Boolean) : undefined
}

const refusal = {
  message: "You are not allowed to use what this field is made from.",
  extensions: { code: "FORBIDDEN" }
}

/** Gives each needed field its own name. One that failed or was refused throws when it is read, and so fails the local field. */
export const nameNeeds = (value: unknown): void => {
  if (!Predicate.isObjectOrArray(value) || value instanceof RelayedError) return
  for (const [key, item] of Object.entries(value)) {
    const [prefix, kind] = needAlias.exec(key) ?? []
    if (prefix === undefined) {
      nameNeeds(item)
      continue
    }
    const error = kind === "refused" ? refusal : firstError(item)
    const get = (): never => {
      throw new RelayedError(error!)
    }
    Reflect.deleteProperty(value, key)
    Object.defineProperty(value, key.slice(prefix.length), error ? { get } : { value: item, enumerable: true })
  }
}
