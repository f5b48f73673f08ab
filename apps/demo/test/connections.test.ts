import { Api, Topic } from "@sycorax/graphql-server"
import { Cost } from "@sycorax/graphql-server/wrappers"
import { Spec } from "@sycorax/testkit"
import { TestClient } from "@sycorax/testkit/graphql"
import { TestSql } from "@sycorax/testkit/query"
import { Effect, Layer } from "effect"
import { expect } from "vitest"
import { api } from "../src/api/index.ts"
import * as clients from "../src/database/clients.ts"
import * as Database from "../src/database/Database.ts"
import { Lending } from "../src/Lending.ts"

const library = Lending.layer.pipe(
  Layer.provideMerge([Database.layer, Topic.layerMemory()]),
  Layer.provideMerge(clients.sqlite(":memory:"))
)

const client = Effect.flatMap(Api.interpreter(api, { wrappers: [Cost.report()] }), TestClient.make)
const data = (query: string) => Effect.flatMap(client, ({ data }) => data(query))
const execute = (query: string) => Effect.flatMap(client, ({ execute }) => execute(query))

/** The nodes of all pages, three at a time, and the total that each page gave. */
const walk = Effect.fnUntraced(function* (parent: string, connection: string, args = "") {
  const found = { nodes: [], totals: new Set() }
  for (let after = null, hasMore = true; hasMore;) {
    const {
      parent: { page }
    } = yield* data(`{ parent: ${parent} {
      page: ${connection}(first: 3, after: ${JSON.stringify(after)} ${args}) {
        totalCount nodes { id } pageInfo { endCursor hasNextPage }
      }
    } }`)
    found.nodes.push(...page.nodes)
    found.totals.add(page.totalCount)
    after = page.pageInfo.endCursor
    hasMore = page.pageInfo.hasNextPage
  }
  return found
})

const whole = (rows) => ({ nodes: rows.map(({ id }) => ({ id })), totals: new Set([rows.length]) })

Spec.suite(
  "connections",
  ...[
    ["author(id: 2)", "books"],
    ["book(id: 2)", "rentals"],
    ["member(id: 2)", "rentals"],
    ["member(id: 2)", "books"]
  ].map(([parent, list]) =>
    Spec.test(`the pages of the ${list} of ${parent} make up the list`, function* () {
      const rows = (yield* data(`{ parent: ${parent} { ${list} { id } } }`)).parent[list]
      expect(rows.length).toBeGreaterThan(1)
      expect(yield* walk(parent, `${list}Connection`)).toEqual(whole(rows))
    })
  ),

  Spec.test("a book that a member rented twice is twice in the list, and once in the connection", function* () {
    yield* data("mutation { a: rent(book: 9999, member: 9) { id } b: rent(book: 9999, member: 9) { id } }")
    const { member } = yield* data("{ member(id: 9) { books { id } booksConnection(first: 100) { nodes { id } } } }")
    const times = (books) => books.filter(({ id }) => id === 9999).length
    expect([times(member.books), times(member.booksConnection.nodes)]).toEqual([2, 1])
  }),

  Spec.test("a client chooses the order of an author's books", function* () {
    const { books } = (yield* data("{ author(id: 1) { books { id title } } }")).author
    const inOrder = (order: string) => walk("author(id: 1)", "booksConnection", `orderBy: ${order}`)
    expect(yield* inOrder("NEWEST")).toEqual(whole(books.toReversed()))
    expect(yield* inOrder("TITLE")).toEqual(whole(books.toSorted((a, b) => (a.title < b.title ? -1 : 1))))
    expect(yield* inOrder("null")).toEqual(whole(books))
  }),

  Spec.test("a cursor of another order and a page that is too large are refused", function* () {
    const { author } = yield* data("{ author(id: 1) { booksConnection { pageInfo { endCursor } } } }")
    for (const args of [`orderBy: TITLE, after: "${author.booksConnection.pageInfo.endCursor}"`, "first: 101"]) {
      const { errors } = yield* execute(`{ author(id: 1) { booksConnection(${args}) { totalCount } } }`)
      expect(errors).toMatchObject([{ extensions: { code: "BAD_USER_INPUT" } }])
    }
  }),

  Spec.test("the size of each page multiplies the cost", function* () {
    const { extensions } = yield* execute(
      "{ authors(first: 5) { booksConnection(last: 7) { nodes { rentalsConnection { totalCount } } } } }"
    )
    expect(extensions.queryCost).toBe(5 * (1 + 7 * (2 + 20 * 2)))
  }),

  Spec.test("no field sends more statements for more parents", function* () {
    const rentals = "rentals { member { id } } rentalsConnection { totalCount nodes { book { id } } }"
    const books = `books { author { id } } booksConnection(first: 2) { totalCount nodes { ${rentals} } }`
    yield* TestSql.assertNoNPlusOne((size) => data(`{ authors(first: ${size}) { ${books} } }`))
    yield* TestSql.assertNoNPlusOne((size) => data(`{ members(first: ${size}) { ${books} ${rentals} } }`))
  }),

  Spec.test("a total takes a statement only when it is selected", function* () {
    yield* TestSql.assertStatements(data("{ authors { booksConnection { nodes { id } } } }"), 2)
    yield* TestSql.assertStatements(data("{ authors { booksConnection { nodes { id } totalCount } } }"), 3)
    yield* TestSql.assertStatements(data("{ catalog { nodes { id } } }"), 1)
  })
).pipe(Spec.provideShared(library), Spec.run)
