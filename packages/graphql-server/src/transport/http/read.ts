/** Gets the operations out of an HTTP request. */
import { Effect, type Scope } from "effect"
import type { GraphQLError } from "graphql"
import { exceeded } from "../../interpreter/limits.ts"
import type { GraphQLRequest } from "../../interpreter/messages.ts"
import { refusal } from "../../interpreter/refusal.ts"
import { checkFormPost, checkGet } from "../crossSite.ts"
import { badRequest, type Endpoint } from "../endpoint.ts"
import { parametersOfUrl, parseJson, toRequest } from "../parameters.ts"
import { readBody } from "./body.ts"
import type { HttpRequest } from "./exchange.ts"
import { json, type MediaType, parseMediaType } from "./mediaTypes.ts"
import { readUploads } from "./uploads.ts"

type Operations = GraphQLRequest | Array<GraphQLRequest>

const plainJson: MediaType = { name: json, parameters: new Map() }

const toOperations = ({ options, limits }: Endpoint, { headers }: HttpRequest, body: unknown): Operations => {
  if (!Array.isArray(body) || !options.batching) return toRequest(body, headers)
  if (body.length === 0) throw badRequest("The batch is empty.")
  if (body.length > limits.maxBatchSize) {
    throw exceeded("maxBatchSize", `The batch has more than ${limits.maxBatchSize} operations`, 413)
  }
  return body.map((parameters) => toRequest(parameters, headers))
}

/** A refusal may be thrown as well as failed with. */
export const readOperations = (
  endpoint: Endpoint,
  request: HttpRequest
): Effect.Effect<Operations, GraphQLError, Scope.Scope> => {
  const { options, limits } = endpoint
  const { method, url, headers } = request
  if (method === "GET" || method === "HEAD") {
    if (options.csrfProtection !== false) checkGet(headers)
    return Effect.succeed(toRequest(parametersOfUrl(url), headers, true))
  }
  if (method !== "POST") {
    throw refusal("The method must be GET or POST.", {
      code: "BAD_REQUEST",
      status: 405,
      headers: { allow: "GET, POST" }
    })
  }
  const contentType = headers["content-type"] ?? ""
  const { name, parameters } = contentType === json ? plainJson : parseMediaType(contentType)
  if (name === "multipart/form-data" && options.uploads) {
    if (options.csrfProtection !== false) checkFormPost(headers)
    return Effect.map(readUploads(request, limits), (body) => toOperations(endpoint, request, body))
  }
  if (name !== json && name !== "application/graphql") {
    throw badRequest(`The Content-Type must be ${json} or application/graphql.`, 415)
  }
  return Effect.mapEager(readBody(request, parameters.get("charset") ?? "utf-8", limits.maxBodyBytes), (body) => {
    if (body === "") throw badRequest('The body is empty. Send a JSON object with a "query".')
    if (name !== json) return toRequest({ ...parametersOfUrl(url), query: body }, headers)
    return toOperations(endpoint, request, typeof body === "string" ? parseJson(body, "The body") : body)
  })
}
