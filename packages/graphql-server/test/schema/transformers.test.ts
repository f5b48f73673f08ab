import { Api } from "@sycorax/graphql-server"
import { Effect, Schema } from "effect"
import { describe, expect, test } from "vitest"
import { faults, run, sdl } from "./support.ts"

const Vault = Schema.TaggedStruct("Vault", { code: Schema.Int })
const Book = Schema.TaggedStruct("Book", { title: Schema.String, vault: Schema.optionalKey(Vault) })
const Map_ = Schema.TaggedStruct("Map", { scale: Schema.Int })
const Filter = Schema.Struct({ word: Schema.String }).annotate({ identifier: "Filter" })
const size = Schema.Int.pipe(Schema.withDecodingDefault(Effect.succeed(3)))
const api = Api.merge(
  Api.query((field) => ({
    find: field(Schema.Union([Book, Map_]).annotate({ identifier: "Item" }), {
      args: { filters: Schema.Array(Filter), size },
      resolve: (args) => ({ _tag: "Book", title: JSON.stringify(args) })
    })
  })),
  Api.mutation((field) => ({ burn: field(Schema.Boolean, { resolve: () => true }) }))
)
const other = (type) =>
  Api.query((field) => ({ other: field(type, { resolve: () => ({ _tag: "Book", title: "t", pages: 1 }) }) }))

describe("rename", () => {
  test("changes what clients see, and not what resolvers do", async () => {
    const renamed = api.pipe(
      Api.rename({
        Query: "Root",
        Book: "Tome",
        "Book.title": "name",
        "Query.find": "search",
        "Query.find(size:)": "n",
        "FilterInput.word": "text"
      })
    )
    expect(sdl(renamed)).toContain("schema { query: Root mutation: Mutation }")
    expect(
      await run(renamed, `{ __typename search(filters: [{ text: "w" }], n: 1) { __typename ... on Tome { name } } }`)
    ).toEqual({
      data: { __typename: "Root", search: { __typename: "Tome", name: '{"filters":[{"word":"w"}],"size":1}' } }
    })
  })

  test("reaches the types that implement an interface, and keeps a default", async () => {
    const source = Api.fromSDL(
      `interface N { name: String } type A implements N { name: String } input I { a: Int } type Query { n(i: I = { a: 7 }): N }`,
      {
        Query: { n: (_, { i }) => ({ __typename: "A", name: `${i.a}` }) }
      }
    )
    expect(
      await run(Api.rename(source, { "N.name": "label", A: "B", "I.a": "b" }), `{ n { ... on B { label } } }`)
    ).toEqual({ data: { n: { label: "7" } } })
  })

  test("settles a clash between two APIs, whose roots merge whatever they are called", async () => {
    const rival = other(Schema.TaggedStruct("Book", { pages: Schema.Int }))
    expect(faults(Api.merge(api, Api.rename(rival, {})))).toEqual({
      Book: expect.stringContaining("Two different types")
    })
    const merged = Api.merge(api, Api.rename(rival, { Book: "Ledger", Query: "Root" }))
    expect(await run(merged, `{ other { pages } find(filters: []) { __typename } __typename }`)).toEqual({
      data: { other: { pages: 1 }, find: { __typename: "Book" }, __typename: "Root" }
    })
  })

  test("refuses what does not exist, is no name, or is taken", () => {
    expect(
      Object.keys(faults(Api.rename(api, { "Book.titel": "a", Map: "a b", "Book.vault": "title" }))).toSorted()
    ).toEqual(["Book.titel", "Book.title", "Map"])
    expect(faults(Api.rename(api, { Map: "Book" }))).toEqual({ Book: expect.stringContaining("twice") })
  })
})

describe("exclude", () => {
  test("takes out what is named, and what only that led to", async () => {
    const trimmed = Api.exclude(api, ["Book.vault", "Map", "Mutation.burn", "Query.find(size:)"])
    expect(sdl(trimmed)).toBe(
      "type Query { find(filters: [FilterInput!]!): Item! } union Item = Book type Book { title: String! } input FilterInput { word: String! }"
    )
    expect((await run(trimmed, `{ find(filters: []) { ... on Book { title } } }`)).data.find.title).toBe(
      '{"filters":[],"size":3}'
    )
  })

  test("takes the fields that lead to an excluded type", () => {
    expect(sdl(Api.exclude(api, ["Vault"]))).not.toContain("ault:")
  })

  test("is not undone by a merge", () => {
    expect(faults(Api.merge(Api.exclude(api, ["Book.vault"]), other(Book)))).toEqual({
      Book: expect.stringContaining("Two different types")
    })
  })

  test("refuses what does not exist, and a required argument", () => {
    expect(Object.keys(faults(Api.exclude(api, ["Nothing", "Query.find(filters:)"])))).toEqual([
      "Nothing",
      "Query.find(filters:)"
    ])
  })
})

test("a type is one type in a transformed API and outside it", async () => {
  const pages = Api.extend(Book, (field) => ({ pages: field(Schema.Int, { resolve: () => 9 }) }))
  const merged = Api.merge(Api.rename(Api.merge(api, pages), { "Query.find": "search" }), other(Book), pages)
  expect(await run(merged, `{ other { title pages } }`)).toEqual({ data: { other: { title: "t", pages: 9 } } })
})
