/** GraphQL over HTTP, apart from any server. An adapter supplies an `HttpRequest` and writes the `HttpReply`. */
import { Effect, Result } from "effect"
import type { GraphQLRequest, GraphQLResponse, Interpreter } from "../interpreter/Interpreter.ts"
import { mutationNotAllowed } from "../interpreter/makeInterpreter.ts"
import { graphqlResponseJson, json, negotiate, parseMediaType, type ResponseType } from "./mediaTypes.ts"
import { fromJsonBody, fromUrl } from "./parameters.ts"

/** Why an adapter could not give the body. */
export type BodyFailure = "TooLarge" | "Unreadable"

/** What the handler needs to know of a request. */
export interface HttpRequest {
  readonly method: "GET" | "POST"
  readonly url: string
  /** By lower-case name. */
  readonly headers: Readonly<Record<string, string | undefined>>
  /** Reads the body as UTF-8, and gives up as soon as it passes `maxBytes`. */
  readonly readBody: (maxBytes: number) => Effect.Effect<string, BodyFailure>
}

/** A complete response. */
export interface HttpReply {
  readonly status: number
  readonly headers: Readonly<Record<string, string>>
  readonly body: string
}

/** The settings that all adapters share. */
export interface HttpOptions {
  /** The largest request body, in bytes. The default is 1 MiB. */
  readonly maxBodyBytes?: number | undefined
}

const reply = (type: ResponseType, status: number, response: GraphQLResponse, allow?: string): HttpReply => ({
  status,
  headers: { "content-type": `${type}; charset=utf-8`, vary: "Accept", ...(allow && { allow }) },
  body: JSON.stringify(response)
})

const refuse = (type: ResponseType, status: number, message: string): Effect.Effect<HttpReply> =>
  Effect.succeed(reply(type, status, { errors: [{ message, extensions: { code: "BAD_REQUEST" } }] }))

const replyWith = (type: ResponseType, response: GraphQLResponse): HttpReply => {
  if (response.data !== undefined) return reply(type, 200, response)
  if (response.errors?.[0]?.extensions?.code === mutationNotAllowed) return reply(type, 405, response, "POST")
  return reply(type, type === graphqlResponseJson ? 400 : 200, response)
}

/** Why the body cannot be read, going by the headers. A browser sends JSON across origins only after asking. */
const unsupportedBody = (headers: HttpRequest["headers"]): string | undefined => {
  const encoding = headers["content-encoding"]
  if (encoding && encoding.toLowerCase() !== "identity") return "The body must not be compressed."
  if (headers["content-type"] === json) return undefined
  const { name, parameters } = parseMediaType(headers["content-type"] ?? "")
  if (name !== json) return `The Content-Type must be ${json}.`
  return /^utf-?8$/.test(parameters.get("charset") ?? "utf-8") ? undefined : "The charset must be utf-8."
}

/** Makes the function that answers each request. It never fails: a bad request gets a 4xx with a JSON error. */
export const makeHttpHandler = <R>(
  interpreter: Interpreter<R>,
  { maxBodyBytes = 1024 * 1024 }: HttpOptions = {}
): ((request: HttpRequest) => Effect.Effect<HttpReply, never, R>) => {
  const execute = (type: ResponseType, parsed: Result.Result<GraphQLRequest, string>) =>
    Result.isFailure(parsed)
      ? refuse(type, 400, parsed.failure)
      : Effect.map(interpreter.execute(parsed.success), (response) => replyWith(type, response))

  const refuseBody = (type: ResponseType, failure: BodyFailure) =>
    failure === "TooLarge"
      ? refuse(type, 413, `The body is larger than the limit of ${maxBodyBytes} bytes (maxBodyBytes).`)
      : refuse(type, 400, "The body could not be read.")

  return ({ method, url, headers, readBody }) => {
    const type = negotiate(headers.accept)
    if (type === undefined) return refuse(json, 406, `The request must accept ${graphqlResponseJson} or ${json}.`)
    if (method === "GET") return execute(type, fromUrl(url))

    const unsupported = unsupportedBody(headers)
    if (unsupported !== undefined) return refuse(type, 415, unsupported)
    if (Number(headers["content-length"]) > maxBodyBytes) return refuseBody(type, "TooLarge")
    return Effect.matchEffect(readBody(maxBodyBytes), {
      onFailure: (failure) => refuseBody(type, failure),
      onSuccess: (body) => execute(type, fromJsonBody(body))
    })
  }
}
