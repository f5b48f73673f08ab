import { NodeHttpServer } from "@effect/platform-node"
import { Api, Server } from "@sycorax/graphql-server"
import { Context, Effect, Layer, ManagedRuntime, Schema } from "effect"
import { HttpRouter, HttpServer, HttpServerRequest } from "effect/http"
import { createServer } from "node:http"
import { afterAll, describe, expect, test } from "vitest"
import { adapters } from "./support.ts"

class Greeting extends Context.Service<Greeting, string>()("Greeting") {}

let mutations = 0
const api = Api.merge(
  Api.query((field) => ({
    greet: field(Schema.String, {
      args: { name: Schema.String },
      resolve: ({ name }) => Greeting.useSync((greeting) => `${greeting}, ${name}`)
    }),
    user: field(Schema.String, {
      resolve: () => HttpServerRequest.HttpServerRequest.useSync(({ headers }) => headers["x-user"])
    })
  })),
  Api.mutation((field) => ({ bump: field(Schema.Int, { resolve: () => ++mutations }) }))
)

const routes = Server.layer(Api.interpreter(api))
const greeting = Layer.succeed(Greeting, "Hello")

const node = ManagedRuntime.make(
  HttpRouter.serve(routes, { disableLogger: true, disableListenLog: true }).pipe(
    Layer.provide(greeting),
    Layer.provideMerge(NodeHttpServer.layer(createServer, { host: "127.0.0.1", port: 0 }))
  )
)
const origin = await node.runPromise(HttpServer.addressFormattedWith(Effect.succeed))
const web = HttpRouter.toWebHandler(HttpRouter.provideRequest(greeting)(routes), { disableLogger: true })
const services = ({ headers }) =>
  Effect.succeed(Context.make(Greeting, "Hello").pipe(Context.add(HttpServerRequest.HttpServerRequest, { headers })))
const direct = await adapters["the Node listener"](Api.interpreter(api), { services })
afterAll(() => Promise.all([node.dispose(), web.dispose(), direct.stop()]))

const json = "application/json"
const graphqlJson = "application/graphql-response+json"
const query = "query ($name: String!) { greet(name: $name) }"

describe.each<[string, (request: Request) => Promise<Response>]>([
  ["the router on Node", fetch],
  ["the Node listener", async (request) => fetch(request.url.replace(origin, direct.origin), request)],
  ["a web handler", (request) => web.handler(request)]
])("%s", (_, send) => {
  const get = (parameters: Record<string, string>) =>
    send(new Request(`${origin}/graphql?${new URLSearchParams(parameters)}`))
  const post = (body: string | ReadableStream | null, headers: Record<string, string> = {}) =>
    send(
      new Request(`${origin}/graphql`, {
        method: "POST",
        body,
        headers: { "content-type": json, ...headers },
        duplex: "half"
      })
    )

  test("GET and POST run a query with the server's services", async () => {
    const expected = { data: { greet: "Hello, Zoë" } }
    expect(await (await get({ query, variables: '{"name":"Zoë"}' })).json()).toEqual(expected)
    expect(await (await post(JSON.stringify({ query, variables: { name: "Zoë" } }))).json()).toEqual(expected)
  })

  test("a resolver can read the request", async () => {
    const response = await post('{"query":"{ user }"}', { "x-user": "ada" })
    expect(await response.json()).toEqual({ data: { user: "ada" } })
  })

  test("a body may have a byte-order mark, null variables and a media type in any case", async () => {
    const body = '\uFEFF{"query":"{ __typename }","variables":null}'
    const response = await post(body, { "content-type": 'Application/JSON; charset="UTF-8"' })
    expect(await response.json()).toEqual({ data: { __typename: "Query" } })
  })

  test("a mutation runs by POST and never by GET", async () => {
    const before = mutations
    const refused = await get({ query: "query A { __typename } mutation B { bump }", operationName: "B" })
    expect([refused.status, refused.headers.get("allow"), mutations]).toEqual([405, "POST", before])
    expect(await (await post('{"query":"mutation { bump }"}')).json()).toEqual({ data: { bump: before + 1 } })
  })

  test.each([
    ["*/*", json, 200],
    [graphqlJson, graphqlJson, 400],
    [`${json}, ${graphqlJson}`, graphqlJson, 400],
    [`${graphqlJson};q=0.5, ${json}`, json, 200],
    ["text/html", json, 406]
  ])("an invalid query that accepts %s gets %s with %i", async (accept, type, status) => {
    const response = await post('{"query":"{ nope }"}', { accept })
    expect([response.headers.get("content-type"), response.status]).toEqual([`${type}; charset=utf-8`, status])
  })

  const large = `{"query":"${" ".repeat(1024 * 1024)}"}`

  test.each<[string, () => Promise<Response>, number, string]>([
    ["no body", () => post(null), 400, "empty"],
    ["broken JSON", () => post("{"), 400, "not valid JSON"],
    ["an array", () => post("[]"), 400, "JSON object"],
    ["no query", () => get({}), 400, 'no "query"'],
    ["a query that is no string", () => post('{"query":1}'), 400, '"query"'],
    ["variables that are no object", () => post('{"query":"{a}","variables":[]}'), 400, '"variables"'],
    ["broken variables in the URL", () => get({ query, variables: "{" }), 400, '"variables"'],
    ["a form's content type", () => post("{}", { "content-type": "text/plain" }), 415, "Content-Type"],
    ["an unknown charset", () => post("{}", { "content-type": `${json}; charset=klingon` }), 415, "charset"],
    ["a body over the limit", () => post(large), 413, "maxBodyBytes"],
    ["a chunked body over the limit", () => post(new Blob([large]).stream()), 413, "maxBodyBytes"]
  ])("%s gets a JSON error", async (_, request, status, message) => {
    const response = await request()
    const extensions = status === 413 ? { code: "LIMIT_EXCEEDED", limit: "maxBodyBytes" } : { code: "BAD_REQUEST" }
    expect({ status: response.status, body: await response.json() }).toEqual({
      status,
      body: { errors: [{ message: expect.stringContaining(message), extensions }] }
    })
  })
})
