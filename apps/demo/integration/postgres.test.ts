import { Spec } from "@sycorax/testkit"
import { TestPostgres } from "@sycorax/testkit/fixtures"
import { Effect, Redacted } from "effect"
import { TestClock } from "effect/testing"
import { expect } from "vitest"
import * as clients from "../src/database/clients.ts"
import { post } from "../test/support/client.ts"
import { newDatabaseFile } from "../test/support/files.ts"
import { firstFormat, tablesOfRows } from "../test/support/firstFormat.ts"
import { count, runSql } from "./support/database.ts"
import { startReplica, startReplicas } from "./support/replicas.ts"

const ask = <Data>(url: string, query: string) => Effect.promise(() => post<Data>(url, query))

const onPostgres = TestPostgres.Database.use(({ url }) => startReplica({ DATABASE_URL: url }))

Spec.run(
  Spec.all(
    Spec.test("two replicas that start together on an empty database migrate and seed it once", function* () {
      // Each replica records its seed slowly, so the other is sure to arrive in the meantime.
      yield* runSql("CREATE TABLE seeds (migration_id integer PRIMARY KEY, created_at timestamptz, name text)")
      yield* runSql("CREATE RULE slowly AS ON INSERT TO seeds DO ALSO SELECT pg_sleep(2)")

      const urls = yield* startReplicas({ DATABASE_URL: (yield* TestPostgres.Database).url })

      for (const url of urls) {
        expect(yield* ask(url, "{ books(after: 9999) { id } }")).toEqual({ data: { books: [{ id: 10_000 }] } })
      }
      const tables = ["authors", "members", "books", "rentals", "migrations", "seeds"]
      expect(yield* Effect.forEach(tables, count)).toEqual([1000, 500, 10_000, 7500, 2, 1])
    }),

    Spec.test("a database of the first format gains its indexes and keeps every row", function* () {
      const { url } = yield* TestPostgres.Database
      yield* TestClock.withLive(Effect.provide(firstFormat, clients.postgres(Redacted.make(url))))
      const rows = Effect.forEach(tablesOfRows, (table) => runSql(`SELECT t::text FROM ${table} t ORDER BY id`))
      const before = yield* rows

      yield* onPostgres

      expect(before.map(({ length }) => length)).toEqual([1000, 500, 10_000, 7501])
      expect(yield* rows).toEqual(before)
      expect(yield* count("pg_indexes WHERE indexdef LIKE '%, id)' AND schemaname = 'public'")).toBe(4)
    }),

    Spec.test("PostgreSQL gives the answers that SQLite gives", function* () {
      const [url, reference] = [yield* onPostgres, yield* startReplica({ DATABASE_FILE: newDatabaseFile() })]
      const operations = [
        "{ books(first: 1000) { id title available author { name } rentals { rentedAt returnedAt member { name } } } }",
        "{ catalog(last: 3) { nodes { id } pageInfo { startCursor hasPreviousPage } } member(id: 1) { books { id } } }",
        '{ a: search(text: "R 499") { ... on Person { name } } b: search(text: "%_") { __typename } book(id: 0) { id } }',
        `{ catalog(after: "WyJjYXRhbG9nIiwyXQ", before: "WyJjYXRhbG9nIiw2XQ", last: 2) { totalCount nodes { id } } }`,
        "{ authors { booksConnection(first: 3, orderBy: TITLE) { totalCount nodes { title } } } }",
        "{ members { booksConnection(last: 2) { totalCount nodes { rentalsConnection { nodes { rentedAt } } } } } }",
        String.raw`{ search(text: "a\u0000b") { __typename } }`,
        "mutation { rent(book: 1, member: 1) { id book { available } } again: rent(book: 1, member: 2) { id } }",
        "mutation { return(rental: 7501) { id book { available } } again: return(rental: 7501) { id } }"
      ]
      for (const operation of operations) expect(yield* ask(url, operation)).toEqual(yield* ask(reference, operation))
    }),

    Spec.test("a batch may have more keys than PostgreSQL allows parameters", function* () {
      const url = yield* onPostgres
      yield* runSql(
        "INSERT INTO books (title, author_id, copies, available) SELECT 'Volume ' || i, 1, 1, 1 FROM generate_series(1, 70000) i"
      )

      const { data, errors } = yield* ask<{ author: { books: Array<unknown> } }>(
        url,
        "{ author(id: 1) { books { rentals { id } } } }"
      )

      expect(errors).toBeUndefined()
      expect(data.author.books).toHaveLength(70_010)
    })
  ).pipe(Spec.provide(TestPostgres.layerDatabase), Spec.provideShared(TestPostgres.layer()))
)
