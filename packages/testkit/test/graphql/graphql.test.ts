import { Api } from "@sycorax/graphql-server"
import { MockApi, Operations, TestClient } from "@sycorax/testkit/graphql"
import { Arbitrary, Effect, Schema, Stream } from "effect"
import * as G from "graphql"
import { expect, it } from "vitest"
import { failureOf } from "../query/support.ts"
import { on16 } from "../../../graphql-server/test/versions.ts"

const sdl = `
  scalar DateTime
  enum Genre { POEM NOVEL }
  interface Node { id: ID! }
  type Book implements Node { id: ID! title: String! size: Int genre: Genre at: DateTime author: Author! }
  type Author implements Node { id: ID! size: String books(first: Int! = 2, where: Filter): [Book!]! }
  union Hit = Book | Author
  input Filter { and: [Filter!] not: Filter genre: Genre! after: DateTime by: By }
  input By @oneOf { id: ID again: By }
  type Query { book(id: ID!): Book node(by: By!): Node search(grid: [[Float!]]): [Hit!]! }
  type Mutation { rename(title: String!): Book! }
  type Subscription { added(genre: Genre): Book! tick: Int }`

const run = Effect.runPromise
const clientOf = (source, options?) => Effect.runSync(TestClient.make(MockApi.make(source, options)))
const sample = (arbitrary, count = 200) => run(Arbitrary.sampleEffect(arbitrary, { count, seed: 1 }))

const api = Api.merge(
  ...(on16 ? [] : [Api.incrementalDelivery]),
  Api.query((field) => ({
    echo: field(Schema.Date, { args: { at: Schema.Date }, resolve: ({ at }) => at }),
    all: field(Schema.BigInt, {
      args: { a: Schema.URL, b: Schema.BigInt, c: Schema.Duration, d: Schema.BigDecimal },
      resolve: ({ b }) => b
    })
  })),
  Api.subscription((field) => ({ count: field(Schema.Int, { resolve: () => Stream.make(1, 2) }) }))
)

it("a client queries and subscribes, and fails the test on errors", async () => {
  const client = await run(TestClient.make(api))
  const data = await run(client.data("query($at: DateTime!) { echo(at: $at) }", { at: new Date(0) }))
  expect(data).toStrictEqual({ echo: "1970-01-01T00:00:00.000Z" })
  expect(await run(Stream.runCollect(client.events("subscription { count }")))).toEqual([{ count: 1 }, { count: 2 }])
  expect((await run(client.execute("{ nope }"))).errors).toHaveLength(1)
  expect(await failureOf(() => client.data("{ nope }"))).toMatch(
    /^The response has errors:\n- Cannot query field "nope"/
  )
  expect(await failureOf(() => Stream.runDrain(client.events("subscription { nope }")))).toMatch("Cannot query field")
})

it("mock data depends on the seed and the arguments, and not on the selection", async () => {
  const id = async (seed, query) => (await run(clientOf(sdl, { seed }).data(query))).b.id
  const first = await id(1, "{ b: book(id: 1) { id } }")
  expect(await id(1, "{ search { __typename } b: book(id: 1) { title id } }")).toBe(first)
  expect(await id(2, "{ b: book(id: 1) { id } }")).not.toBe(first)
  expect(await id(1, "{ b: book(id: 2) { id } }")).not.toBe(first)
})

it("overrides apply to fields, types, scalars and subscriptions", async () => {
  const client = clientOf(G.buildSchema(sdl), {
    overrides: {
      "Query.book": ({ args }) => ({ id: args.id, size: null }),
      "Query.search": [{ __typename: "Author" }],
      "Subscription.added": [{ title: "One" }, {}],
      "Mutation.rename": () => new G.GraphQLError("No."),
      Book: { title: "Tides" },
      DateTime: "then"
    }
  })
  expect(await run(client.data("{ book(id: 7) { id title size at } search { __typename } }"))).toEqual({
    book: { id: "7", title: "Tides", size: null, at: "then" },
    search: [{ __typename: "Author" }]
  })
  const events = await run(Stream.runCollect(client.events("subscription { added { title } }")))
  expect(events.map(({ added }) => added.title)).toEqual(["One", "Tides"])
  expect(await failureOf(() => client.data('mutation { rename(title: "") { id } }'))).toMatch("- rename: No.")
  expect(await run(clientOf(sdl, { nullRate: 1 }).data("{ book(id: 1) { id } }"))).toEqual({ book: null })
})

it("refuses options that make no sense", () => {
  expect(() => MockApi.make(sdl, { overrides: { "Book.titel": "" } })).toThrow('"overrides" names "Book.titel"')
  expect(() => MockApi.make(sdl, { overrides: { Book: { titel: "" } } })).toThrow('"overrides" names "Book.titel"')
  expect(() => MockApi.make(sdl, { listLength: [2, 1] })).toThrow('"listLength" must be')
  expect(() => Operations.arbitrary(api, { kind: "mutation" })).toThrow("The schema has no mutation field to select.")
})

it.each(["query", "mutation", "subscription"])("every generated %s is valid, and a mock answers it", async (kind) => {
  const schema = G.buildSchema(sdl)
  const client = clientOf(sdl, { nullRate: 0.2 })
  const operations = await sample(Operations.arbitrary(sdl, { kind }))
  for (const { query, variables } of operations) {
    expect(G.validate(schema, G.parse(query)), query).toEqual([])
    expect(await run(Stream.runCollect(client.events(query, variables)))).not.toEqual([])
  }
  const all = operations.map(({ query }) => query).join("")
  for (const part of ["$v1", "fragment ", "... on", "@skip", "_alias", "books("]) expect(all).toContain(part)
})

it("knows the server's scalars", async () => {
  const clients = [await run(TestClient.make(api)), clientOf(api)]
  for (const { query, variables } of await sample(Operations.arbitrary(api), 30))
    for (const client of clients) await run(client.data(query, variables))
})

it("skips fields, and shrinks to few", async () => {
  for (const { query } of await sample(Operations.arbitrary(sdl, { skip: ["Book.title"] }), 50))
    expect(query).not.toContain("title")
  const result = await run(
    Arbitrary.checkEffect(Operations.arbitrary(sdl), ({ query }) => !query.includes("title"), { seed: 1 })
  )
  expect(result.shrunkInput.query.split("\n").length).toBeLessThan(15)
})
