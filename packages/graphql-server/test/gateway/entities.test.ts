import { Api } from "@sycorax/graphql-server"
import { Gateway } from "@sycorax/graphql-server/gateway"
import { Operations } from "@sycorax/testkit/graphql"
import { Arbitrary } from "effect"
import { describe, expect, test } from "vitest"
import { refuse, unavailable } from "./library.ts"
import { asker, compose, firstErrors, run } from "./support.ts"

describe("a field whose @requires fails", () => {
  const start = async () => {
    const failing =
      (code) =>
      ({ id }) =>
        id === "2" ? refuse(code) : 5
    const seen = []
    const graph = await compose({
      stock: Api.fromSDL(
        `type Query { parcels: [Parcel] }  type Size @shareable { height: Int }
         type Parcel @key(fields: "id") { id: ID!  weight: Int @inaccessible  size: Size  price(tax: Int): Int  count: Int }`,
        {
          Query: { parcels: () => ["1", "2"].map((id) => ({ id, size: { id }, count: 1 })) },
          Parcel: { weight: failing("WEIGHT"), price: failing("PRICE") },
          Size: { height: failing("HEIGHT") }
        }
      ),
      post: Api.fromSDL(
        `type Query { last: Parcel }  type Size @shareable { height: Int }
         type Parcel @key(fields: "id") {
           id: ID!  weight: Int @external  size: Size @external  price(tax: Int): Int @external  count: Int @external
           postage: Int @requires(fields: "weight")  shelf: Int @requires(fields: "size { height }")
           duty: Int @requires(fields: "price(tax: 1)")  stamps: Int @requires(fields: "count")
         }`,
        {
          Query: { last: () => ({ id: "2" }) },
          Parcel: { postage: ({ weight }) => (seen.push(weight), 1), shelf: () => 2, duty: () => 3, stamps: () => 4 }
        }
      )
    })
    return { graph, seen, ask: await asker(Gateway.fromSupergraph(graph.sdl)) }
  }

  test("has that error, and the subgraph is not sent the error as a value", async () => {
    const { ask, seen } = await start()
    const response = await ask("{ parcels { postage shelf duty stamps } }")
    expect(response.data.parcels).toEqual([
      { postage: 1, shelf: 2, duty: 3, stamps: 4 },
      { postage: null, shelf: null, duty: null, stamps: 4 }
    ])
    expect(firstErrors(response)).toEqual([
      "parcels.1.duty PRICE",
      "parcels.1.postage WEIGHT",
      "parcels.1.shelf HEIGHT"
    ])
    expect(seen).toEqual([5, null])
  })

  test("is unavailable if the subgraph of the required field is", async () => {
    const { ask, graph } = await start()
    graph.stock.stop()
    expect(await ask("{ last { id postage } }")).toEqual({
      data: { last: { id: "2", postage: null } },
      errors: [{ ...unavailable, path: ["last", "postage"] }]
    })
  })
})

describe("an @interfaceObject", () => {
  const items = [
    { __typename: "Book", id: "1", title: "Emma", pages: 3, stars: 1, isbn: "978" },
    { __typename: "Film", id: "2", title: "Up", minutes: 9, stars: 2 }
  ]
  const find = ({ id }) => items.find((item) => item.id === id)
  const entity = { __resolveReference: find }
  const pen = { __typename: "Pen", ink: "blue" }
  const start = async (fields = "", Media = {}) => {
    const graph = await compose({
      catalog: Api.fromSDL(
        `type Query { media: [Media]  all: [Any]  book: Book }  union Any = Book | Film
         interface Media @key(fields: "id") { id: ID!  title: String }
         type Book implements Media @key(fields: "id") { id: ID!  title: String  pages: Int }
         type Film implements Media @key(fields: "id") { id: ID!  title: String  minutes: Int }`,
        {
          Query: { media: () => items, all: () => items, book: () => items[0] },
          Media: entity,
          Book: entity,
          Film: entity
        }
      ),
      ratings: Api.fromSDL(
        `type Query { top: [Media] }  type Media @key(fields: "id") @interfaceObject { id: ID!  stars: Int ${fields} }`,
        { Query: { top: () => items.map(({ id }) => ({ id })) }, Media: { stars: (key) => find(key).stars, ...Media } }
      ),
      shop: Api.fromSDL(
        `type Query { shelf: [Thing] }  union Thing = Book | Pen  type Pen { ink: String }
         type Book @key(fields: "id") { id: ID!  isbn: String }`,
        { Query: { shelf: () => [{ __typename: "Book", id: "1" }, pen] }, Book: { isbn: (key) => find(key).isbn } }
      )
    })
    const api = Gateway.fromSupergraph(graph.sdl)
    return { graph, api, ask: await asker(api) }
  }

  test("gives its fields to objects that are reached by their type or through a union", async () => {
    const { ask, graph } = await start()
    expect(await ask("{ book { stars } all { ... on Media { n: stars } } }")).toEqual({
      data: { book: { stars: 1 }, all: [{ n: 1 }, { n: 2 }] }
    })
    expect(graph.ratings.requests).toHaveLength(1)
    graph.ratings.stop()
    expect((await ask("{ book { stars } }")).errors).toEqual([{ ...unavailable, path: ["book", "stars"] }])
  })

  test("gets what its field requires of an object that is reached by its type", async () => {
    const { ask } = await start('title: String @external  slogan: String @requires(fields: "title")', {
      slogan: ({ title }) => `${title}!`
    })
    expect(await ask("{ book { slogan } all { ... on Film { slogan } } }")).toEqual({
      data: { book: { slogan: "Emma!" }, all: [{}, { slogan: "Up!" }] }
    })
  })

  test("answers generated operations as one server does", async () => {
    const { api, ask } = await start()
    const Query = {
      media: () => items,
      all: () => items,
      top: () => items,
      book: () => items[0],
      shelf: () => [items[0], pen]
    }
    const direct = await asker(Api.fromSDL(await run(Api.render(api)), { Query }))
    const operations = Operations.arbitrary(direct.interpreter.schema)
    for (const { query, variables } of await run(Arbitrary.sampleEffect(operations, { count: 120, seed: 2 })))
      expect(await ask(query, { variables }), query).toEqual(await direct(query, { variables }))
  })
})

describe("fields that two subgraphs have", () => {
  test.each([
    [0, ["old"]],
    [50, ["new", "old"]],
    [100, ["new"]]
  ])("an override of %i percent takes one subgraph for a whole request", async (percent, expected) => {
    const version = (name, override = "") =>
      Api.fromSDL(
        `type Query { root: String ${override} ${override ? "" : "item: Item"} }  type Item @key(fields: "id") { id: ID!  field: String ${override} }`,
        { Query: { root: () => name, ...(override ? {} : { item: () => ({ id: "1" }) }) }, Item: { field: () => name } }
      )
    const { sdl } = await compose({
      old: version("old"),
      next: version("new", `@override(from: "old", label: "percent(${percent})")`)
    })
    const ask = await asker(Gateway.fromSupergraph(sdl))
    const seen = new Set()
    for (let i = 0; i < 40; i++) seen.add(JSON.stringify(await ask("{ root item { field } }")))
    expect([...seen].toSorted()).toEqual(
      expected.map((name) => JSON.stringify({ data: { root: name, item: { field: name } } }))
    )
  })

  test("a shared mutation runs once, and its entity has the fields of both", async () => {
    let runs = 0
    const sharing = (field) =>
      Api.fromSDL(
        `type Query { ${field}: Int }  type Mutation { make: Item @shareable }  type Item @key(fields: "id") { id: ID!  ${field}: String }`,
        {
          Mutation: { make: () => ({ id: ++runs }) },
          Item: { [field]: ({ id }) => field + id }
        }
      )
    const ask = await asker(Gateway.fromSupergraph((await compose({ a: sharing("x"), b: sharing("y") })).sdl))
    expect([await ask("mutation { make { x y } }"), runs]).toEqual([{ data: { make: { x: "x1", y: "y1" } } }, 1])
  })
})
