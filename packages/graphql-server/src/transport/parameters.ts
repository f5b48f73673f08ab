/** Reads a GraphQL request out of a URL or a body. */
import { Predicate, Result } from "effect"
import type { GraphQLRequest } from "../interpreter/Interpreter.ts"

type Parsed<A> = Result.Result<A, string>

const parseJson = (text: string, subject: string): Parsed<unknown> =>
  Result.try({ try: (): unknown => JSON.parse(text), catch: () => `${subject} is not valid JSON.` })

const isOptionalObject = (value: unknown): value is Record<string, unknown> | null | undefined =>
  Predicate.isNullish(value) || Predicate.isObject(value)

const toRequest = (parameters: unknown, readOnly: boolean): Parsed<GraphQLRequest> => {
  if (!Predicate.isObject(parameters)) return Result.fail('The body must be a JSON object with a "query".')
  const { query, variables, operationName, extensions } = parameters
  if (Predicate.isNullish(query)) return Result.fail('The request has no "query".')
  if (typeof query !== "string") return Result.fail('"query" must be a string.')
  if (!isOptionalObject(variables)) return Result.fail('"variables" must be an object.')
  if (!isOptionalObject(extensions)) return Result.fail('"extensions" must be an object.')
  if (!Predicate.isNullish(operationName) && typeof operationName !== "string") {
    return Result.fail('"operationName" must be a string.')
  }
  return Result.succeed({ query, variables, operationName: operationName || undefined, readOnly })
}

/** The request in the query string of a GET, or what is wrong with it. */
export const fromUrl = (url: string): Parsed<GraphQLRequest> => {
  const start = url.indexOf("?")
  const search = new URLSearchParams(start === -1 ? "" : url.slice(start))
  const jsonParameter = (name: string): Parsed<unknown> => parseJson(search.get(name) || "null", `"${name}"`)
  return Result.flatMap(
    Result.all({ variables: jsonParameter("variables"), extensions: jsonParameter("extensions") }),
    (parsed) => toRequest({ ...parsed, query: search.get("query"), operationName: search.get("operationName") }, true)
  )
}

/** The request in the JSON body of a POST, or what is wrong with it. */
export const fromJsonBody = (body: string): Parsed<GraphQLRequest> =>
  body === ""
    ? Result.fail('The body is empty. Send a JSON object with a "query".')
    : Result.flatMap(parseJson(body, "The body"), (parameters) => toRequest(parameters, false))
