import { Api } from "@sycorax/graphql-server"
import { Effect, Layer, Schema, SchemaTransformation } from "effect"
import { HttpServerRequest } from "effect/http"
import { HttpApi, HttpApiBuilder, HttpApiEndpoint, HttpApiGroup, HttpApiMiddleware } from "effect/http-api"
import { expect, test } from "vitest"

class Noting extends HttpApiMiddleware.Service()("Noting") {}

const success = Schema.Boolean
const query = { ids: Schema.Array(Schema.Int), text: Schema.NullOr(Schema.String) }
const lower = Schema.String.pipe(Schema.decodeTo(Schema.String, SchemaTransformation.toLowerCase()))
const endpoints = [
  HttpApiEndpoint.delete("deleteAll", "/tags", { success }),
  HttpApiEndpoint.delete("deleteOld", "/tags/old", { success }),
  HttpApiEndpoint.delete("deleteTag", "/tags/:name", { params: { name: Schema.String }, success }),
  HttpApiEndpoint.get("search", "/search", { query, success }),
  HttpApiEndpoint.get("byPayload", "/payload", { payload: query, success }),
  HttpApiEndpoint.get("user", "/users/:name", { params: { name: lower }, success })
]
const rest = HttpApi.make("Rest").add(
  HttpApiGroup.make("all")
    .add(...endpoints)
    .middleware(Noting)
)

const call = async (query, variables?) => {
  const calls = []
  const urls = []
  const noting = Layer.succeed(Noting, (next) =>
    HttpServerRequest.HttpServerRequest.use(({ url }) => (urls.push(url), next))
  )
  const handlers = HttpApiBuilder.group(rest, "all", (all) =>
    endpoints.reduce(
      (on, { identifier }) =>
        on.handle(identifier, ({ params, query, payload }) =>
          Effect.sync(() => calls.push([identifier, params ?? query ?? payload]) > 0)
        ),
      all
    )
  )
  const names = Object.fromEntries(endpoints.map(({ identifier }) => [`all.${identifier}`, identifier]))
  const { errors } = await Effect.flatMap(Api.fromHttpApi(rest, { names }), Api.interpreter).pipe(
    Effect.flatMap(({ execute }) => execute({ query, variables })),
    Effect.provide(Layer.provide(handlers, noting)),
    Effect.scoped,
    Effect.runPromise
  )
  return { errors, calls, urls }
}

test.each([
  ["", "/tags/"],
  ["old", "/tags/old"],
  ["..", "/tags/%2E%2E"],
  ["a/b c;d", "/tags/a%2Fb%20c%3Bd"],
  ["x".repeat(5000), `/tags/${"x".repeat(5000)}`]
])("a path argument reaches its own endpoint as it was sent (%#)", async (name, url) => {
  expect(await call("mutation ($name: String!) { deleteTag(name: $name) }", { name })).toEqual({
    calls: [["deleteTag", { name }]],
    urls: [url]
  })
})

test.each(
  ["search", "byPayload"].flatMap((name) => [
    [name, [], "null"],
    [name, [1], null],
    [name, [1, 2], ""]
  ])
)("%s gets %j and %j", async (name, ids, text) => {
  const { calls } = await call(`query ($ids: [Int!]!, $text: String) { ${name}(ids: $ids, text: $text) }`, {
    ids,
    text
  })
  expect(calls).toEqual([[name, { ids, text }]])
})

test("a parameter's own decoding still applies", async () => {
  expect((await call('{ user(name: "Kim") }')).calls).toEqual([["user", { name: "kim" }]])
})
