/** Reads a GraphQL request out of a URL, a body or a message. Each function throws the refusal for a bad one. */
import { Predicate } from "effect"
import { reviverFor } from "../internal/numbers.ts"
import type { GraphQLRequest } from "../interpreter/messages.ts"
import { badRequest } from "./endpoint.ts"
import type { Headers } from "./client.ts"

export const parseJson = (text: string, subject: string): unknown => {
  try {
    return JSON.parse(text, reviverFor(text))
  } catch {
    throw badRequest(`${subject} is not valid JSON.`)
  }
}

const optionalString = (value: unknown, name: string): string | undefined => {
  if (Predicate.isNullish(value) || typeof value === "string") return value ?? undefined
  throw badRequest(`"${name}" must be a string.`)
}

const optionalObject = (value: unknown, name: string): Record<string, unknown> | undefined => {
  if (Predicate.isNullish(value) || Predicate.isObject(value)) return value ?? undefined
  throw badRequest(`"${name}" must be an object.`)
}

/** Only the known parameters are taken, so that a client cannot call its own request trusted. */
export const toRequest = (parameters: unknown, headers: Headers, readOnly = false): GraphQLRequest => {
  if (!Predicate.isObject(parameters)) throw badRequest('The body must be a JSON object with a "query".')
  return {
    query: optionalString(parameters.query, "query"),
    variables: optionalObject(parameters.variables, "variables"),
    operationName: optionalString(parameters.operationName, "operationName") || undefined,
    extensions: optionalObject(parameters.extensions, "extensions"),
    // Relay's guide calls it `doc_id`.
    documentId: optionalString(parameters.documentId ?? parameters.doc_id, "documentId"),
    headers,
    readOnly
  }
}

/** The parameters in a URL's query string. */
export const parametersOfUrl = (url: string): Record<string, unknown> => {
  const start = url.indexOf("?")
  const search = new URLSearchParams(start === -1 ? "" : url.slice(start))
  const json = (name: string): unknown => parseJson(search.get(name) || "null", `"${name}"`)
  return { ...Object.fromEntries(search), variables: json("variables"), extensions: json("extensions") }
}
