import { Context, Effect, Option, Schema, SchemaAST, type Scope } from "effect"
import { HttpApi, type HttpApiEndpoint, type HttpApiGroup, OpenApi } from "effect/http-api"
import { alternativesOf, codecOf, literalAt, propertiesOf, wireOf } from "../ast/ast.ts"
import { type Api, faultyPart, type FieldDefinition, makeApi, type Part } from "../definition/definition.ts"
import { type Call, inProcessCalls, unwrapped } from "./inProcess.ts"

/** Options of `Api.fromHttpApi`. An endpoint is known here as `"<group>.<endpoint>"`. */
export interface HttpApiOptions {
  /** Field names in place of those that the paths give. */
  readonly names?: Readonly<Record<string, string>>
  /** Endpoints to leave out. */
  readonly exclude?: ReadonlyArray<string>
}

const camelCase = (words: ReadonlyArray<string>): string =>
  words
    .flatMap((word) => word.split(/[^A-Za-z0-9]+/))
    .filter((word) => word !== "")
    .map((word, i) => (i === 0 ? word.charAt(0).toLowerCase() : word.charAt(0).toUpperCase()) + word.slice(1))
    .join("")

interface Argument {
  readonly name: string
  readonly schema: Schema.Constraint
  /** Puts the argument's value into a request for the client. */
  readonly put: (request: Record<string, unknown>, value: unknown) => void
}

/** Path and query parameters and headers are text on the wire, so their arguments take the decoded side. */
const keyArguments = (slot: string, struct: Schema.Constraint | undefined): Array<Argument> =>
  (struct ? propertiesOf(SchemaAST.toType(struct.ast)) : []).map(({ key, ast }) => {
    const wire = propertiesOf(struct!.ast).find((property) => property.key === key)?.ast ?? ast
    const hasDefault = !SchemaAST.isOptional(ast) && SchemaAST.isOptional(wireOf(wire))
    const fallback = (): unknown => Schema.decodeUnknownSync(Schema.Struct({ value: codecOf(wire) }))({}).value
    return {
      name: camelCase([key]),
      schema: hasDefault ? Schema.optionalKey(codecOf(ast)) : codecOf(ast),
      put: (request, value) => {
        const given = value === undefined && hasDefault ? fallback() : value
        request[slot] = { ...(request[slot] as object), ...(given !== undefined && { [key]: given }) }
      }
    }
  })

const argumentsOf = (endpoint: HttpApiEndpoint.Top): Array<Argument> | string => {
  const bodies = Array.from(endpoint.payload.values())
  if (
    bodies.some(
      ({ encoding }) => encoding._tag === "Multipart" || encoding._tag === "Stream" || encoding._tag === "Uint8Array"
    )
  )
    return "Its body is a file or a stream."
  const [body, ...more] = bodies.flatMap(({ schemas }) => schemas)
  if (more.length > 0) return "It takes more than one kind of body."
  const fromBody: Array<Argument> =
    body === undefined
      ? []
      : endpoint.method === "GET"
        ? keyArguments("payload", body)
        : [{ name: "input", schema: unwrapped(body), put: (request, value) => void (request.payload = value) }]
  const all = [
    ...keyArguments("params", endpoint.params),
    ...keyArguments("query", endpoint.query),
    ...keyArguments("headers", endpoint.headers),
    ...fromBody
  ]
  const twice = all.find(({ name }, i) => all.findIndex((other) => other.name === name) < i)
  return twice ? `Two of its parameters give the argument "${twice.name}".` : all
}

interface Reflected {
  readonly endpoint: HttpApiEndpoint.Top
  readonly successes: ReadonlyMap<number, ReadonlyArray<Schema.Top>>
  readonly errors: ReadonlyMap<number, ReadonlyArray<Schema.Top>>
}

/** The field for an endpoint, or why it has none. */
const fieldOf = ({ endpoint, successes, errors }: Reflected, call: Call): FieldDefinition | string => {
  const args = argumentsOf(endpoint)
  if (typeof args === "string") return args
  const results = Array.from(successes.values()).flat().map(unwrapped)
  if (results.length < endpoint.success.size) return "Its response is a stream."
  const isEmpty = results.every(({ ast }) => SchemaAST.toType(ast)._tag === "Void")
  const isTagged = (schema: Schema.Constraint): boolean =>
    alternativesOf(SchemaAST.toType(schema.ast)).members.every((member) => literalAt(member, "_tag") !== undefined)
  const note = (key: typeof OpenApi.Summary | typeof OpenApi.Description): string | undefined =>
    Option.getOrUndefined(Context.getOption(endpoint.annotations, key as typeof OpenApi.Summary))
  return {
    type: isEmpty ? Schema.Boolean : results.length === 1 ? results[0] : Schema.Union(results),
    args: Object.fromEntries(args.map(({ name, schema }) => [name, schema])),
    errors: Array.from(errors.values())
      .flat()
      .map((error) => codecOf(SchemaAST.toType(error.ast)))
      .filter(isTagged),
    description: note(OpenApi.Description) ?? note(OpenApi.Summary),
    deprecated: Context.getOrUndefined(endpoint.annotations, OpenApi.Deprecated) ? "No longer supported" : undefined,
    contextUse: "no",
    resolve: (_, values) => {
      const request: Record<string, unknown> = {}
      for (const { name, put } of args) put(request, (values as Record<string, unknown>)[name])
      return isEmpty ? Effect.as(call(request), true) : call(request)
    }
  }
}

/**
 * Makes an API of an `HttpApi` whose handlers are provided. GET endpoints are queries and the rest mutations, named by
 * the fixed segments of their paths. Handlers and middleware run in process, with the headers of the GraphQL request.
 */
export const fromHttpApi = <Id extends string, Groups extends HttpApiGroup.Constraint>(
  api: HttpApi.HttpApi<Id, Groups>,
  { names = {}, exclude = [] }: HttpApiOptions = {}
): Effect.Effect<Api, never, HttpApiGroup.ToService<Id, Groups> | Scope.Scope> =>
  Effect.map(inProcessCalls(api as unknown as HttpApi.Top), (calls) => {
    const parts: Array<Part> = []
    const unused = new Set([...Object.keys(names), ...exclude])
    const taken = new Map<string, string>()
    HttpApi.reflect(api, {
      onGroup: () => {},
      onEndpoint: (reflected) => {
        const { group, endpoint } = reflected
        const id = `${group.identifier}.${endpoint.identifier}`
        unused.delete(id)
        if (exclude.includes(id)) return
        const target = endpoint.method === "GET" ? "Query" : "Mutation"
        const name =
          names[id] ??
          (camelCase(endpoint.path.split("/").filter((segment) => !/^[:*]/.test(segment))) ||
            camelCase([endpoint.identifier]))
        const coordinate = `${target}.${name}`
        const field = fieldOf(reflected, calls.get(id)!)
        if (typeof field === "string")
          parts.push(
            faultyPart(coordinate, `The endpoint "${id}" has no GraphQL form. ${field} List it under exclude.`)
          )
        else if (taken.has(coordinate))
          parts.push(
            faultyPart(
              coordinate,
              `The endpoints "${taken.get(coordinate)}" and "${id}" both give this name. Give one another, as with names: { "${id}": "..." }.`
            )
          )
        else parts.push({ kind: "extension", target, fields: () => ({ [name]: field }) })
        taken.set(coordinate, id)
      }
    })
    return makeApi(
      ...parts,
      ...Array.from(unused, (id) =>
        faultyPart(id, 'The options name this endpoint, but there is none. Write it as "<group>.<endpoint>".')
      )
    )
  })
