import { SqliteClient } from "@effect/sql-sqlite-node"
import { Query } from "@sycorax/effect-query"
import { Table } from "@sycorax/effect-query/sql"
import { Effect, Schema } from "effect"
import { SqlClient } from "effect/sql"
import { expect, test } from "vitest"
import { pagingSuite } from "./paging.ts"
import { readingSuite } from "./reading.ts"
import { storeOf } from "./store.ts"

const store = storeOf("sqlite", SqliteClient.layer({ filename: ":memory:" }))
readingSuite(store)
pagingSuite(store)

const row = Schema.Struct({ id: Schema.Int, year: Schema.Int })
const Books = Table.make({ name: "books", row, key: "id" })

test.each([
  [
    () => Table.make({ name: "books", row, key: "isbn" }),
    'The rows of "books" have no field "isbn". Their fields are id, year.'
  ],
  [() => Table.make({ name: "books", row, key: [] }), "must be the name of a field"],
  [() => Table.make({ name: "books", row, key: "id", columns: { yeer: "y" } }), 'no field "yeer"'],
  [() => Table.make({ name: "books", row: Schema.String, key: "id" }), "must be a Schema with fields"],
  [() => Table.all(Books, { orderBy: { year: "desc; --" } }), 'must be "asc" or "desc"'],
  [() => Table.through(Books, { name: "pairs", from: "a", to: ["b", "c"] }), 'a column "to" for id'],
  [() => Table.where(Books, () => "year > 1"), "A condition must be made with sql"],
  [() => Table.by({}, "id"), "needs a table or a list that Table made"]
])("a wrong definition is refused: %#", (define, message) => {
  expect(define).toThrow(message)
})

test("a page needs one size", async () => {
  const pages = [{}, { first: 1, last: 1 }, { first: -1 }, { last: 0.5 }].map((size) =>
    Table.all(Books).page(undefined, size)
  )
  for (const outcome of await store.outcomes(...pages)) expect(outcome).toContain('either "first" or "last"')
})

test("another dialect is refused by name", async () => {
  const asMysql = Effect.updateService(Query.run(Books.get(1)), SqlClient.SqlClient, (sql) => ({
    ...sql,
    onDialect: (cases) => cases.mysql()
  }))
  expect(await store.outcomes(asMysql)).toEqual([
    'The table "books" cannot be read from MySQL, only from PostgreSQL or SQLite.'
  ])
})

test("a table without an index is not scanned once for each key", async () => {
  await store.sql(
    "CREATE TABLE bare (id integer PRIMARY KEY, year integer)",
    "CREATE TABLE pairs (a integer, b integer)"
  )
  const Bare = Table.make({ name: "bare", row, key: "id" })
  for (const list of [Table.by(Bare, "year"), Table.through(Bare, { name: "pairs", from: "a", to: "b" })]) {
    await store.run(Query.forEach([1, 2], list.get))
    const plan = await store.run(store.execute(`EXPLAIN QUERY PLAN ${store.sent[0][0]}`, store.sent[0][1]))
    expect(plan.map(({ detail }) => detail).join()).toMatch(/SEARCH \w+ USING AUTOMATIC/)
  }
})
