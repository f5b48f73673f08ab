import { expect, test } from "vitest"
import { startService } from "../test/support/childProcess.ts"
import { post } from "../test/support/client.ts"
import { openLibrary } from "../test/support/inProcess.ts"
import { startPostgres } from "./servers/stores.ts"
import { count, runSql } from "./support/database.ts"
import { startReplicas } from "./support/replicas.ts"

test("two replicas that start together on an empty database migrate and seed it once", async () => {
  const postgres = await startPostgres()
  // Each replica records its seed slowly, so the other is sure to arrive in the meantime.
  await runSql(postgres, "CREATE TABLE seeds (migration_id integer PRIMARY KEY, created_at timestamptz, name text)")
  await runSql(postgres, "CREATE RULE slowly AS ON INSERT TO seeds DO ALSO SELECT pg_sleep(2)")

  const urls = await startReplicas({ DATABASE_URL: postgres.url })

  for (const url of urls) {
    expect(await post(url, "{ books(after: 9999) { id } }")).toEqual({ data: { books: [{ id: 10_000 }] } })
  }
  const tables = ["authors", "members", "books", "rentals", "migrations", "seeds"]
  expect(await Promise.all(tables.map((table) => count(postgres, table)))).toEqual([1000, 500, 10_000, 7500, 1, 1])
})

test("PostgreSQL gives the answers that SQLite gives", async () => {
  const postgres = await startPostgres()
  const [url, reference] = await Promise.all([startService({ DATABASE_URL: postgres.url }).url(), openLibrary()])
  const operations = [
    "{ books(first: 1000) { id title available author { name } rentals { rentedAt returnedAt member { name } } } }",
    "{ catalog(last: 3) { nodes { id } pageInfo { startCursor hasPreviousPage } } member(id: 1) { books { id } } }",
    '{ a: search(text: "R 499") { ... on Person { name } } b: search(text: "%_") { __typename } book(id: 0) { id } }',
    String.raw`{ search(text: "a\u0000b") { __typename } }`,
    "mutation { rent(book: 1, member: 1) { id book { available } } again: rent(book: 1, member: 2) { id } }",
    "mutation { return(rental: 7501) { id book { available } } again: return(rental: 7501) { id } }"
  ]
  for (const operation of operations) expect(await post(url, operation)).toEqual(await post(reference.url, operation))
})

test("a batch may have more keys than PostgreSQL allows parameters", async () => {
  const postgres = await startPostgres()
  const url = await startService({ DATABASE_URL: postgres.url }).url()
  await runSql(
    postgres,
    "INSERT INTO books (title, author_id, copies, available) SELECT 'Volume ' || i, 1, 1, 1 FROM generate_series(1, 70000) i"
  )

  const { data, errors } = await post<{ author: { books: Array<unknown> } }>(
    url,
    "{ author(id: 1) { books { rentals { id } } } }"
  )

  expect(errors).toBeUndefined()
  expect(data.author.books).toHaveLength(70_010)
})
