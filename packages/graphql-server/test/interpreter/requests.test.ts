import { Api, type GraphQLRequest } from "@sycorax/graphql-server"
import { Effect, Schema } from "effect"
import { parse } from "graphql"
import { expect, test } from "vitest"
import { DocumentCache } from "../../src/interpreter/documentCache.ts"
import { on16 } from "../versions.ts"

const api = Api.query((field) => ({ echo: field(Schema.Int, { args: { n: Schema.Int }, resolve: ({ n }) => n }) }))
const interpreter = Effect.runSync(Api.interpreter(api))
const execute = (request: GraphQLRequest) => Effect.runPromise(interpreter.execute(request))

test("a cached document runs with each request's own variables and operation", async () => {
  const query = "query A($n: Int!) { echo(n: $n) } query B { echo(n: 0) }"
  expect(await execute({ query, operationName: "A", variables: { n: 1 } })).toEqual({ data: { echo: 1 } })
  expect(await execute({ query, operationName: "A", variables: { n: 2 } })).toEqual({ data: { echo: 2 } })
  expect(await execute({ query, operationName: "B", variables: null })).toEqual({ data: { echo: 0 } })
})

test.each([
  ["a syntax error", "{", "GRAPHQL_PARSE_FAILED"],
  ["an unknown field", "{ nope }", "GRAPHQL_VALIDATION_FAILED"],
  [
    "an operation without a root type",
    "subscription { echo }",
    on16 ? "SUBSCRIPTION_NOT_ALLOWED" : "GRAPHQL_VALIDATION_FAILED"
  ]
])("%s is refused with its code and no data", async (_, query, code) => {
  expect(await execute({ query })).toEqual({ errors: [expect.objectContaining({ extensions: { code } })] })
})

test("the document cache drops the least recently used texts to stay within its size", () => {
  const cache = new DocumentCache(10_000)
  const document = parse("{ a }")
  const [a, b, c, huge] = ["a".repeat(4000), "b".repeat(4000), "c".repeat(4000), "d".repeat(10_001)]
  cache.add(a, document)
  cache.add(b, document)
  cache.get(a)
  cache.add(c, document)
  cache.add(huge, document)
  expect([a, b, c, huge].map((text) => cache.get(text) === document)).toEqual([true, false, true, false])
})
