import { Int, leafField, leafFieldWith } from "@sycorax/graphql-client/generated"
import { Api } from "@sycorax/graphql-server"
import { TestClient } from "@sycorax/testkit/graphql"
import { Effect, Schema, Stream } from "effect"
import { parse } from "graphql"
import { expect, it } from "vitest"
import { outcomeOf } from "../support.ts"

const run = Effect.runPromise
const args = { n: Schema.Int }
const api = Api.merge(
  Api.query((field) => ({
    twice: field(Schema.Int, { args, resolve: ({ n }) => n * 2 }),
    word: field(Schema.String, { resolve: () => "one" })
  })),
  Api.mutation((field) => ({ add: field(Schema.Int, { args, resolve: ({ n }) => n + 1 }) })),
  Api.subscription((field) => ({ from: field(Schema.Int, { args, resolve: ({ n }) => Stream.make(n, n + 1) }) }))
)
const client = await run(TestClient.make(api))
const select = (name, n) =>
  leafFieldWith(
    name,
    "Int!",
    () => Int,
    () => ({ n: { type: "Int!", named: Int } })
  )({ n })

class TypedString extends String {}

it.each([
  ["a node", parse],
  ["a String object", (text) => new TypedString(text)]
])("sends a document that is %s", async (_, make) => {
  const document = (kind, name) => make(`${kind}($n: Int!) { ${name}(n: $n) }`)
  expect(await run(client.data(document("query", "twice"), { n: 2 }))).toEqual({ twice: 4 })
  expect(await run(client.execute(document("mutation", "add"), { n: 2 }))).toEqual({ data: { add: 3 } })
  const events = client.events(document("subscription", "from"), { n: 2 })
  expect(await run(Stream.runCollect(events))).toEqual([{ from: 2 }, { from: 3 }])
})

it("sends selections, and decodes their results", async () => {
  expect(await run(client.query({ a: select("twice", 1), b: [select("twice", 2)] }))).toEqual({ a: 2, b: [4] })
  expect(await run(client.mutation(select("add", 1), { inline: true }))).toBe(2)
  expect(await run(Stream.runCollect(client.subscription(select("from", 5))))).toEqual([5, 6])
  expect(() => client.data(select("twice", 1))).toThrow('A selection goes to "query"')
})

it.each([
  ["an error", () => client.query(select("nope", 1)), 'Cannot query field "nope"'],
  ["a refusal", () => client.mutation(select("add", 1), { readOnly: true }), "The response has errors"],
  ["a bad argument", () => client.query(select("twice", "1")), "an integer"],
  ["data that does not fit", () => client.query(leafField("word", "Int!", () => Int)), "an integer"],
  ["an error in an event", () => Stream.runDrain(client.subscription(select("nope", 1))), 'Cannot query field "nope"']
])("a selection fails the test on %s, even if that is caught", async (_, send, message) => {
  expect(await outcomeOf(Effect.asVoid(Effect.exit(Effect.suspend(send))))).toContain(message)
})
