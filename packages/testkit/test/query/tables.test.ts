import { SqliteClient } from "@effect/sql-sqlite-node"
import { Query } from "@sycorax/effect-query"
import { Table } from "@sycorax/effect-query/sql"
import { Recording, TestQuery, TestSql } from "@sycorax/testkit/query"
import { Effect, Schema } from "effect"
import { SqlClient } from "effect/sql"
import { mkdtempSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { expect, it, onTestFinished } from "vitest"
import { failureOf, run } from "./support.ts"

class Book extends Schema.Class("Book")({ id: Schema.BigInt, author: Schema.Int, at: Schema.DateTimeUtcFromString }) {}
const Books = Table.make({ name: "books", row: Book, key: "id" })
const BooksOf = Table.by(Books, "author")
const after = (id) => Table.where(BooksOf, (sql) => sql`id > ${id}`)
const ids = (n) => Array.from({ length: n }, (_, id) => id)

const sql = (text) => SqlClient.SqlClient.use((client) => client.unsafe(text))
const stored = (effect) =>
  sql(
    "CREATE TABLE books AS SELECT value AS id, 1 AS author, '2020-01-01T00:00:00Z' AS at FROM json_each('[1, 2, 3]')"
  ).pipe(Effect.andThen(effect), Effect.provide(SqliteClient.layer({ filename: ":memory:" })))

it("statements are counted", async () => {
  const counts = Query.forEach(ids(3), BooksOf.count)
  expect(await run(stored(TestSql.assertStatements(counts, 1)))).toEqual([0, 3, 0])
  expect(await failureOf(() => stored(TestSql.assertStatements(Effect.andThen(sql("SELECT 1"), counts), 1)))).toMatch(
    /^Expected 1 statement, but there were 2\.\n {2}1 x SELECT 1\n/
  )
})

it("statements that grow with the data fail the test, also where no source sends them", async () => {
  await run(stored(TestSql.assertNoNPlusOne((n) => Query.forEach(ids(n), BooksOf.get))))
  const prepare = (n) => sql(`INSERT INTO books (id) SELECT value FROM json_each('${JSON.stringify(ids(n))}')`)
  const bypassing = () =>
    Effect.flatMap(sql("SELECT id FROM books"), (rows) => Effect.forEach(rows, () => sql("SELECT 2")))
  expect(await failureOf(() => stored(TestSql.assertNoNPlusOne(bypassing, { prepare })))).toBe(
    "N+1: 6 statements at size 2, and 16 at size 10.\n  15 x SELECT 2\n  1 x SELECT id FROM books"
  )
  expect(await failureOf(() => TestSql.assertNoNPlusOne(() => Effect.void))).toContain("nothing to check")
})

it("a condition that differs for each parent is an N+1 of batches", async () => {
  const check = () => stored(TestQuery.assertNoNPlusOne((n) => Query.forEach(ids(n), (id) => after(id).get(id))))
  expect(await failureOf(check)).toContain(
    'N+1: "books by author where id > ?" got 2 batches at size 2, and 10 at size 10'
  )
})

it("tables are recorded with their own Schemas, each condition and order apart", async () => {
  const folder = mkdtempSync(join(tmpdir(), "tables-"))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const file = join(folder, "books.json")
  const queries = [
    Books.get(1n),
    Books.find(9n),
    BooksOf.get(1),
    Table.orderBy(BooksOf, { id: "desc" }).get(1),
    after(1).count(1),
    after(2).count(1),
    Table.all(Books).page(undefined, { last: 1 })
  ]
  const recorded = await run(stored(Recording.record(Query.all(queries), { file })))
  const replayed = await run(
    Recording.replay(Query.all(queries.toReversed()), { file, sources: [Recording.source(Books)] })
  )
  expect(replayed.toReversed()).toEqual(recorded)
  expect(replayed.at(-1)).toBeInstanceOf(Book)
  expect(await failureOf(() => Recording.replay(after(0).count(1), { file }))).toContain("has no answer")
})
