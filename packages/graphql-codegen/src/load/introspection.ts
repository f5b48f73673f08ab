/** A schema from the result of an introspection query. */
import { Predicate } from "effect"
import * as G from "graphql"
import { definitionsOf } from "./introspected.ts"
import { type Loaded, LoadError, messageOf } from "./loaded.ts"
import { fromDefinitions } from "./sdl.ts"

const member = (value: unknown, key: string): unknown => (Predicate.hasProperty(value, key) ? value[key] : undefined)

export const parseJson = (text: string, file: string): unknown => {
  try {
    return JSON.parse(text)
  } catch (error) {
    const message = messageOf(error).replace(/\s+/g, " ")
    // V8 gives an offset for most faults, and quotes the surrounding text for the others.
    const offset = /end of JSON/.test(message) ? text.length : Number(/at position (\d+)/.exec(message)?.[1])
    const place = Number.isNaN(offset) ? undefined : G.getLocation(new G.Source(text), offset)
    throw new LoadError(`${file}${place ? `:${place.line}:${place.column}` : ""}: The JSON is not valid. ${message}`)
  }
}

const dataOf = (json: unknown): unknown => member(json, "data") ?? json

export const hasSchema = (json: unknown): boolean => Predicate.isObject(member(dataOf(json), "__schema"))

/** The messages of a GraphQL response's errors. */
export const errorsOf = (json: unknown): Array<string> => {
  const errors = member(json, "errors")
  return Array.isArray(errors) ? errors.map((error: unknown) => String(member(error, "message") ?? error)) : []
}

export const fromIntrospection = (json: unknown, origin: string): Loaded => {
  if (!hasSchema(json)) {
    throw new LoadError([`${origin}: The JSON has no "__schema" or "data.__schema".`, ...errorsOf(json)].join(" "))
  }
  return fromDefinitions(definitionsOf(member(dataOf(json), "__schema"), origin), origin)
}
