import { DatabaseSync, StatementSync } from "node:sqlite"
import { expect, onTestFinished, test, vi } from "vitest"
import { post } from "./support/client.ts"
import { runSql } from "./support/files.ts"
import { openLibrary } from "./support/inProcess.ts"

/** Counts at every door through which SQL can enter SQLite. */
const countStatements = (): (() => number) => {
  const spies = [
    ...(["all", "get", "iterate", "run"] as const).map((method) => vi.spyOn(StatementSync.prototype, method)),
    vi.spyOn(DatabaseSync.prototype, "exec")
  ]
  onTestFinished(() => void vi.restoreAllMocks())
  return () => spies.reduce((total, spy) => total + spy.mock.calls.length, 0)
}

test.for([100, 1000])("%i books with their authors, rentals and members take four statements", async (first) => {
  const { url, file } = await openLibrary()
  const books = runSql(
    file,
    `SELECT title, authors.name AS author,
       (SELECT json_group_array(members.name ORDER BY rentals.id)
        FROM rentals JOIN members ON members.id = member_id WHERE book_id = books.id) AS members
     FROM books JOIN authors ON authors.id = author_id ORDER BY books.id LIMIT ${first}`
  ).map(({ title, author, members }) => ({
    title,
    author: { name: author },
    rentals: JSON.parse(String(members)).map((name: string) => ({ member: { name } }))
  }))
  const statements = countStatements()

  const response = await post(url, `{ books(first: ${first}) { title author { name } rentals { member { name } } } }`)

  expect(statements()).toBe(4)
  expect(books).toHaveLength(first)
  expect(response).toEqual({ data: { books } })
})

test("a batch may have more keys than SQLite allows parameters", async () => {
  const { url, file } = await openLibrary()
  runSql(
    file,
    `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 40000)
     INSERT INTO books (title, author_id, copies, available) SELECT 'Volume ' || i, 1, 1, 1 FROM n`
  )
  const statements = countStatements()

  const response = await post<{ author: { books: Array<unknown> } }>(
    url,
    "{ author(id: 1) { books { rentals { id } } } }"
  )

  expect(response.errors).toBeUndefined()
  expect(response.data.author.books).toHaveLength(40_010)
  expect(statements()).toBe(3)
})

test("a page starts after the given id, and has 20 rows unless told otherwise", async () => {
  const { url } = await openLibrary()
  const { data } = await post(url, "{ books(first: 2, after: 9997) { id } authors(after: 999) { id } members { id } }")
  expect(data).toEqual({
    books: [{ id: 9998 }, { id: 9999 }],
    authors: [{ id: 1000 }],
    members: Array.from({ length: 20 }, (_, index) => ({ id: index + 1 }))
  })
})

test("a page size out of range is refused before it reaches the database", async () => {
  const { url } = await openLibrary()
  const statements = countStatements()
  for (const first of [-1, 10_001]) {
    const { errors } = await post(url, `{ books(first: ${first}) { id } }`)
    expect(errors).toMatchObject([{ extensions: { code: "BAD_USER_INPUT" } }])
  }
  expect(statements()).toBe(0)
})

test("an unknown id gives null", async () => {
  const { url } = await openLibrary()
  expect(
    await post(url, "{ author(id: 0) { id } book(id: 0) { id } member(id: 0) { id } rental(id: 0) { id } }")
  ).toEqual({
    data: { author: null, book: null, member: null, rental: null }
  })
})
