import { Cost, PersistedQueries } from "@sycorax/graphql-server/wrappers"
import { Effect, Layer } from "effect"
import { RateLimiter } from "effect/persistence"
import { GraphQLError } from "graphql"
import { expect, test } from "vitest"
import { refused, warehouse } from "./support.ts"

const byVariable = "query ($n: Int!) { crates(first: $n) { id } }"

test.each([
  ["the default weight", "{ crate { id } }", 2],
  ["a literal multiplier", "{ crates(first: 5) { id tags { text } } }", 20],
  [
    "the same with fragments",
    "{ ...A } fragment A on Query { crates(first: 5) { id ... on Crate { id tags { text } } } }",
    20
  ],
  ["a default multiplier", "{ crates { id } }", 6],
  ["a variable's default", "query ($n: Int! = 4) { crates(first: $n) { id } }", 8],
  ["a negative multiplier", "{ crates(first: -50) { id } }", 2],
  ["the weight of a type", "{ vault { code } }", 8],
  ["a field's weight over its type's", "{ cheapVault { code } }", 3],
  ["aliases", "{ a: crate { id } b: crate { id } }", 4],
  ["a skipped field", "{ crate { id } vault @skip(if: true) { code } }", 2]
])("%s", async (_, query, queryCost) => {
  expect((await warehouse([Cost.report()]).run(query)).extensions).toEqual({ queryCost })
})

test("a cached document is measured again with each request's variables, before any resolver", async () => {
  const { run, calls } = warehouse([Cost.limit(20)])
  expect((await run(byVariable, { variables: { n: 5 } })).data.crates).toHaveLength(5)
  expect(await run(byVariable, { variables: { n: 500 } })).toEqual(refused({ limit: "maxCost", cost: 1000 }))
  expect(calls).toHaveLength(1)
})

test("a limit may have its own error, and may spare trusted documents", async () => {
  const { run } = warehouse([
    PersistedQueries.trusted({ a: byVariable }, { allowOthers: true }),
    Cost.limit(2, { skipTrusted: true, error: (cost) => new GraphQLError(`${cost} is too much.`) })
  ])
  expect(await run("{ crates { id } }")).toEqual({ errors: [{ message: "6 is too much." }] })
  expect(await run(undefined, { documentId: "a", variables: { n: 5 } })).not.toHaveProperty("errors")
})

test("a weight of one's own may be an Effect, and the cost goes to a callback or a rewrite", async () => {
  const weight = ({ definition }, declared) => (definition.name === "id" ? Effect.succeed(10) : declared)
  const costs = []
  const { run } = warehouse([
    Cost.observe((cost) => void costs.push(cost), { weight }),
    Cost.rewrite((response, cost) => ({ ...response, extensions: { cost } }))
  ])
  expect([(await run("{ crates { id } }")).extensions, costs]).toEqual([{ cost: 6 }, [33]])
})

test("each client has a budget of its own", async () => {
  const { interpreter } = warehouse([
    Cost.budget({ limit: 10, window: "1 hour", client: ({ request }) => request.headers.client })
  ])
  const replies = await Effect.forEach(["a", "a", "b"], (client) =>
    interpreter.respond({ query: "{ crates { id } }", headers: { client } }, { parts: false, events: false })
  ).pipe(Effect.provide(Layer.provide(RateLimiter.layer, RateLimiter.layerStoreMemory)), Effect.runPromise)
  expect(replies.map(({ status }) => status)).toEqual([undefined, 429, undefined])
  expect(replies[1].response).toEqual(refused({ code: "RATE_LIMITED" }))
  expect(Number(replies[1].headers["retry-after"])).toBeGreaterThan(600)
})
