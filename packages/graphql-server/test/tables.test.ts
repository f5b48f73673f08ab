import { SqliteClient } from "@effect/sql-sqlite-node"
import { Table } from "@sycorax/effect-query/sql"
import { Api, Relay, Wrapper } from "@sycorax/graphql-server"
import { Cost } from "@sycorax/graphql-server/wrappers"
import { TestSql } from "@sycorax/testkit/query"
import { Effect, Layer, Logger, ManagedRuntime, Schema } from "effect"
import { Model } from "effect/schema"
import { SqlClient } from "effect/sql"
import { afterAll, expect, test } from "vitest"

class Book extends Model.Class("Book")({ id: Schema.Int, author: Schema.Int, cost: Model.Sensitive(Schema.Int) }) {}
const Author = Schema.Struct({ id: Schema.Int }).annotate({ identifier: "Author" })
const Books = Table.make({ name: "books", row: Book, key: "id" })
const BooksOf = Table.by(Books, "author")
const orders = {
  OLDEST: BooksOf,
  NEWEST: Table.orderBy(BooksOf, { id: "desc" }),
  COST: Table.orderBy(BooksOf, { cost: "asc" })
}

const library = (size) =>
  Layer.effectDiscard(
    SqlClient.SqlClient.use(
      (
        sql
      ) => sql`CREATE TABLE books AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${size})
        SELECT i AS id, i % 2 AS author, 7 AS cost FROM n`
    )
  ).pipe(Layer.provideMerge(SqliteClient.layer({ filename: ":memory:" })))
const [main, other] = [
  ManagedRuntime.make(Layer.merge(library(10), Logger.layer([]))),
  ManagedRuntime.make(library(100))
]
afterAll(() => Promise.all([main.dispose(), other.dispose()]))
const otherClient = await other.runPromise(SqlClient.SqlClient.use(Effect.succeed))

const Page = Relay.connection(Book, { totalCount: true })
const api = Api.merge(
  Api.query((field) => ({
    authors: field(Schema.Array(Author), { resolve: () => [{ id: 0 }, { id: 1 }, { id: 2 }] }),
    all: field(Page, {
      args: Relay.args,
      resolve: (args) => Relay.fromTable(Table.all(Books), undefined, args, { defaultSize: 90 })
    }),
    atHand: field(Page, {
      args: Relay.args,
      resolve: (args) =>
        Relay.fromArray(
          [1, 2].map((id) => new Book({ id, author: 1, cost: 1 })),
          args
        )
    }),
    inTransaction: field(Page, {
      args: Relay.args,
      resolve: (args) => SqlClient.SqlClient.use((sql) => sql.withTransaction(Relay.fromTable(BooksOf, 1, args)))
    }),
    elsewhere: field(Page, {
      args: Relay.args,
      resolve: (args) => Effect.provideService(Relay.fromTable(BooksOf, 1, args), SqlClient.SqlClient, otherClient)
    })
  })),
  Api.extend(Author, (field) => ({
    books: field(Page, {
      args: {
        ...Relay.args,
        order: Schema.optionalKey(Schema.Literals(Object.keys(orders)).annotate({ identifier: "Order" }))
      },
      resolve: (author, args) => Relay.fromTable(orders[args.order ?? "OLDEST"], author.id, args)
    })
  }))
)

const ask = async (query, options?) => {
  const run = Effect.flatMap(Api.interpreter(api, options), ({ execute }) => execute({ query }))
  const [statements, response] = await main.runPromise(TestSql.statements(run))
  return { statements: statements.length, ...JSON.parse(JSON.stringify(response)) }
}

test("a level of pages is one statement, and their totals another only if selected", async () => {
  const { data, statements } = await ask("{ authors { books(first: 2, order: NEWEST) { totalCount nodes { id } } } }")
  expect(data.authors.map(({ books }) => [books.totalCount, books.nodes.map(({ id }) => id)])).toEqual([
    [5, [10, 8]],
    [5, [9, 7]],
    [0, []]
  ])
  expect(statements).toBe(2)
  expect((await ask("{ authors { books { nodes { id } } } }")).statements).toBe(1)
})

test("pages go both ways, and say what is around them", async () => {
  const page = async (args) =>
    (await ask(`{ all(${args}) { nodes { id } pageInfo { hasPreviousPage hasNextPage startCursor endCursor } } }`)).data
      .all
  const last = await page("last: 2")
  expect(last).toMatchObject({
    nodes: [{ id: 9 }, { id: 10 }],
    pageInfo: { hasPreviousPage: true, hasNextPage: false }
  })
  const before = await page(`last: 8, before: "${last.pageInfo.startCursor}"`)
  expect(before.pageInfo).toMatchObject({ hasPreviousPage: false, hasNextPage: true })
  expect(await page(`first: 2, after: "${before.pageInfo.endCursor}"`)).toEqual(last)
})

test("sizes and cursors are refused as by other connections", async () => {
  const { endCursor } = (await ask("{ authors { books(first: 1) { pageInfo { endCursor } } } }")).data.authors[0].books
    .pageInfo
  for (const [args, argument] of [
    ["first: 101", "first"],
    ['before: "x"', "before"],
    [`after: "${endCursor}", order: NEWEST`, "after"]
  ]) {
    const { errors, statements } = await ask(`{ authors { books(${args}) { nodes { id } } } }`)
    expect([errors[0].extensions, statements]).toEqual([{ code: "BAD_USER_INPUT", argumentPath: [argument] }, 0])
  }
})

test("a large default page is paid for", async () => {
  const options = { wrappers: [Cost.limit(100)] }
  expect((await ask("{ all(first: 5) { nodes { id } } }", options)).errors).toBeUndefined()
  expect(await ask("{ all { nodes { id } } }", options)).toMatchObject({ statements: 0, errors: [expect.anything()] })
})

test("a total is counted under the services of its page", async () => {
  expect((await ask("{ elsewhere(first: 1) { totalCount } }")).data).toEqual({ elsewhere: { totalCount: 50 } })
})

test("a list at hand has a total", async () => {
  expect((await ask("{ atHand(first: 1) { totalCount } }")).data).toEqual({ atHand: { totalCount: 2 } })
})

test("no cursor holds a sensitive value", async () => {
  const { data, errors, statements } = await ask("{ authors { books(order: COST) { edges { cursor } } } }")
  expect([data, errors[0].extensions.code, statements]).toEqual([null, "INTERNAL_SERVER_ERROR", 0])
})

test("a total is counted within a resolver's own transaction, and only if selected within a wrapper's", async () => {
  expect((await ask("{ inTransaction(first: 1) { totalCount } }")).data).toEqual({ inTransaction: { totalCount: 5 } })
  const wrappers = [
    Wrapper.make({ rootField: (_, next) => SqlClient.SqlClient.use((sql) => sql.withTransaction(next)) })
  ]
  expect((await ask("{ authors { books { nodes { id } } } }", { wrappers })).statements).toBe(1)
  expect((await ask("{ all(first: 1) { totalCount } }", { wrappers })).data).toEqual({ all: { totalCount: 10 } })
})
