import { assert, Assertion, Spec } from "@sycorax/testkit"
import { Effect } from "effect"
import { expect } from "vitest"
import { ask, get, withLibrary } from "./support/Library.ts"

Spec.suite(
  "browsing",
  Spec.test("the catalog pages in both directions", function* () {
    const page = (args: string) =>
      Effect.map(
        ask(`{ catalog(${args}) { nodes { id } pageInfo { startCursor endCursor } } }`),
        ({ data }) => data.catalog
      )
    const second = yield* page(`first: 2, after: "${(yield* page("first: 2")).pageInfo.endCursor}"`)
    const pages = [second, yield* page(`last: 1, before: "${second.pageInfo.startCursor}"`), yield* page("last: 2")]
    yield* assert(
      pages.map(({ nodes }) => nodes.map(({ id }) => id)),
      Assertion.equalTo([[3, 4], [2], [9999, 10_000]])
    )
  }),

  Spec.test("the catalog takes and gives the cursors that clients have kept", function* () {
    const [two, three, six] = ["WyJjYXRhbG9nIiwyXQ", "WyJjYXRhbG9nIiwzXQ", "WyJjYXRhbG9nIiw2XQ"]
    const { data } = yield* ask(`{
      after: catalog(first: 1, after: "${two}") { totalCount edges { cursor node { id } } }
      before: catalog(before: "${three}") { nodes { id } }
      between: catalog(last: 2, after: "${two}", before: "${six}") { nodes { id } pageInfo { hasPreviousPage } }
    }`)
    expect(data).toEqual({
      after: { totalCount: 10_000, edges: [{ cursor: three, node: { id: 3 } }] },
      before: { nodes: [{ id: 1 }, { id: 2 }] },
      between: { nodes: [{ id: 4 }, { id: 5 }], pageInfo: { hasPreviousPage: true } }
    })
  }),

  Spec.test("a search finds books and people, and takes its text as text", function* () {
    const search = (text: string) =>
      Effect.map(ask(`{ search(text: "${text}") { __typename ... on Person { name } } }`), ({ data }) => data.search)
    yield* assert(
      yield* search("r 499"),
      Assertion.equalTo([
        { __typename: "Author", name: "Author 499" },
        { __typename: "Member", name: "Member 499" }
      ])
    )
    yield* assert(yield* search("AMBER"), Assertion.equalTo(Array(10).fill({ __typename: "Book" })))
    yield* assert(
      [yield* search("%%"), yield* search("__"), yield* search("' OR ''='")],
      Assertion.equalTo([[], [], []])
    )
  }),

  Spec.test("REST expands what is asked for, and agrees with GraphQL", function* () {
    const { data } = yield* ask("{ member(id: 1) { rentals { id book { title author { name } } } books { title } } }")
    const expanded = JSON.parse((yield* get("/members/1/rentals?expand=book.author")).text)
    expect(expanded).toMatchObject(data.member.rentals)
    yield* assert(
      expanded.map(({ book }) => ({ title: book.title })),
      Assertion.equalTo(data.member.books)
    )
    yield* assert(
      Object.keys(JSON.parse((yield* get("/members/1/rentals")).text)[0]),
      Assertion.equalTo(["id", "bookId", "memberId", "rentedAt", "returnedAt"])
    )
    yield* assert(
      [(yield* get("/members/0/rentals")).status, (yield* get("/members/1/rentals?expand=shelf")).status],
      Assertion.equalTo([404, 400])
    )
  })
).pipe(withLibrary(), Spec.run)
