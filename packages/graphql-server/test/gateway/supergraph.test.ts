import { Api } from "@sycorax/graphql-server"
import { Gateway } from "@sycorax/graphql-server/gateway"
import { Cost, Guard } from "@sycorax/graphql-server/wrappers"
import { Operations } from "@sycorax/testkit/graphql"
import { Arbitrary, Schema } from "effect"
import { describe, expect, test } from "vitest"
import { books, ratings, refuse } from "./library.ts"
import { asker, compose, faultsOf, firstErrors, logs, run } from "./support.ts"

describe("a supergraph as an Api", () => {
  test("a level takes one request to each subgraph, whatever its fields and aliases", async () => {
    const graph = await compose({ books: books(), ratings: ratings() })
    const ask = await asker(Gateway.fromSupergraph(graph.sdl))
    const query = `query ($n: Int) { a: books(first: $n) { ...B } b: books(first: 1) { id: title rating } greeting }
      fragment B on Book { stars: rating __typename }`
    expect(await ask(query, { variables: { n: 2 } })).toEqual({
      data: {
        a: [1, 2].map((stars) => ({ stars, __typename: "Book" })),
        b: [{ id: "Volume 1", rating: 1 }],
        greeting: "Ahoy"
      }
    })
    expect([graph.books.requests.length, graph.ratings.requests.length]).toEqual([1, 1])
    expect(await ask(`mutation { a: add(title: "A") { title rating } b: add(title: "B") { title } }`)).toEqual({
      data: { a: { title: "A", rating: 9 }, b: { title: "B" } }
    })
  })

  test("limits, guards, renaming and local fields stand in front", async () => {
    const graph = await compose({ books: books(), ratings: ratings() })
    const api = Api.merge(
      Gateway.fromSupergraph(graph.sdl, { needs: { Book: "title" } }),
      Api.query((field) => ({ local: field(Schema.Int, { resolve: () => 1 }) })),
      Api.fromSDL("extend type Book { label: String }", { Book: { label: ({ id, title }) => `${id}: ${title}` } })
    ).pipe(Api.rename({ Book: "Volume", "Book.rating": "stars", "Query.books(first:)": "count" }))
    const guard = Guard.authorizeWhere(
      ({ parentType }) => parentType.name === "Mutation",
      () => false
    )
    const ask = await asker(api, { wrappers: [Cost.limit(6), guard] })
    expect(await ask("{ local books(count: 1) { ... on Volume { id: stars label __typename } } }")).toEqual({
      data: { local: 1, books: [{ id: 1, label: "1: Volume 1", __typename: "Volume" }] }
    })
    graph.books.requests.length = 0
    expect((await ask("{ books { a: id b: id c: id d: id e: id f: id } }")).errors[0].extensions.limit).toBe("maxCost")
    expect((await ask(`mutation { add(title: "A") { id } }`)).errors[0].extensions.code).toBe("FORBIDDEN")
    expect(graph.books.requests).toEqual([])
  })

  test("a faulty supergraph or option names its cause", async () => {
    const { sdl } = await compose({ books: books(), ratings: ratings() })
    const cases = [
      ["type Query {", {}, /Syntax Error.*line 1, column 13/],
      ["type Query { a: Int }", {}, /no supergraph/],
      [sdl.replace("rating: Int", "rating: Stars"), {}, /Unknown type "Stars"/],
      [sdl.replace(/url: "http:\/\/127[^"]*"/, 'url: ""'), {}, /subgraph books: The url "" is not an HTTP address/],
      [
        sdl
          .replace("join/v0.3", 'join/v0.3") @link(for: SECURITY, url: "https://specs.apollo.dev/context/v0.1')
          .replace(", for: EXECUTION", ""),
        {},
        /context\/v0.1 for SECURITY/
      ],
      [sdl, { subgraphs: { rating: {} } }, /"rating", which is no subgraph. It has: books, ratings/],
      [sdl, { timeOut: 5 }, /no option "timeOut"/],
      [sdl, { timeout: "soon" }, /timeout must be a duration/],
      [sdl, { forwardHeaders: ["Host"] }, /"Host" cannot be passed on/],
      [sdl, { needs: { Book: "isbn" } }, /Cannot query field "isbn"/]
    ]
    for (const [text, options, cause] of cases)
      expect(await faultsOf(Gateway.fromSupergraph(text, options))).toMatch(cause)
  })
})

test("generated operations get the same data and errors as from one server", async () => {
  const failing = (code, value) => (parent) => (parent.id === "2" ? refuse(code) : value(parent))
  const types = `extend type Book { review: Review  strict: Int!  next: [Book] }  type Review { text: String!  of: Book }`
  const Book = {
    rating: failing("UNRATED", () => 1),
    strict: failing("STRICT", () => 2),
    next: () => ["1", "2", "3"].map((id) => ({ id })),
    review: ({ id }) => ({ text: id === "1" ? refuse("LOST") : "Good", of: { id: "3" } })
  }
  const Query = { books: () => ["1", "3"].map((id) => ({ id })), book: () => ({ id: "2" }) }
  const own = { Query, Book: { title: failing("UNTITLED", ({ id }) => `Volume ${id}`) } }
  const catalog = `type Query { books: [Book]!  book: Book }  type Book @key(fields: "id") { id: ID!  title: String }`
  const { sdl } = await compose({ books: Api.fromSDL(catalog, own), ratings: ratings(Book, types) })
  const whole = `${catalog.replace('@key(fields: "id")', "")} ${types} extend type Book { rating: Int }`
  const direct = await asker(Api.fromSDL(whole, { Query, Book: { ...own.Book, ...Book } }))
  const through = await asker(Gateway.fromSupergraph(sdl))
  const operations = Operations.arbitrary(direct.interpreter.schema)
  let failed = 0
  for (const { query, variables } of await run(Arbitrary.sampleEffect(operations, { count: 150, seed: 1 }))) {
    const [expected, found] = [await direct(query, { variables }), await through(query, { variables })]
    expect(found.data, `${query} ${logs.at(-1)}`).toEqual(expected.data)
    expect(firstErrors(found), query).toEqual(firstErrors(expected))
    if (expected.errors) failed++
  }
  expect(failed).toBeGreaterThan(10)
})
