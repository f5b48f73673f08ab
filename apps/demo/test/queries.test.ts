import { assert, Assertion, Spec } from "@sycorax/testkit"
import { DatabaseSync, StatementSync } from "node:sqlite"
import { expect, onTestFinished, vi } from "vitest"
import { runSql } from "./support/files.ts"
import { ask, Library, withLibrary } from "./support/Library.ts"

/** Counts at every door through which SQL can enter SQLite. */
const countStatements = (): (() => number) => {
  const spies = [
    ...(["all", "get", "iterate", "run"] as const).map((method) => vi.spyOn(StatementSync.prototype, method)),
    vi.spyOn(DatabaseSync.prototype, "exec")
  ]
  onTestFinished(() => void vi.restoreAllMocks())
  return () => spies.reduce((total, spy) => total + spy.mock.calls.length, 0)
}

Spec.suite(
  "queries",
  ...[100, 1000].map((first) =>
    Spec.test(`${first} books with their authors, rentals and members take four statements`, function* () {
      const { file } = yield* Library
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

      const response = yield* ask(`{ books(first: ${first}) { title author { name } rentals { member { name } } } }`)

      yield* assert(statements(), Assertion.equalTo(4))
      expect(books).toHaveLength(first)
      yield* assert(response, Assertion.equalTo({ data: { books } }))
    })
  ),

  Spec.test("a batch may have more keys than SQLite allows parameters", function* () {
    const { file } = yield* Library
    runSql(
      file,
      `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 40000)
     INSERT INTO books (title, author_id, copies, available) SELECT 'Volume ' || i, 1, 1, 1 FROM n`
    )
    const statements = countStatements()

    const response = yield* ask("{ author(id: 1) { books { rentals { id } } } }")

    expect(response.errors).toBeUndefined()
    expect(response.data.author.books).toHaveLength(40_010)
    yield* assert(statements(), Assertion.equalTo(3))
  }),

  Spec.test("a page starts after the given id, and has 20 rows unless told otherwise", function* () {
    const { data } = yield* ask("{ books(first: 2, after: 9997) { id } authors(after: 999) { id } members { id } }")
    yield* assert(
      data,
      Assertion.equalTo({
        books: [{ id: 9998 }, { id: 9999 }],
        authors: [{ id: 1000 }],
        members: Array.from({ length: 20 }, (_, index) => ({ id: index + 1 }))
      })
    )
  }),

  Spec.test("a page size out of range is refused before it reaches the database", function* () {
    const statements = countStatements()
    for (const first of [-1, 10_001]) {
      const { errors } = yield* ask(`{ books(first: ${first}) { id } }`)
      expect(errors).toMatchObject([{ extensions: { code: "BAD_USER_INPUT" } }])
    }
    yield* assert(statements(), Assertion.equalTo(0))
  }),

  Spec.test("an unknown id gives null", function* () {
    yield* assert(
      yield* ask("{ author(id: 0) { id } book(id: 0) { id } member(id: 0) { id } rental(id: 0) { id } }"),
      Assertion.equalTo({
        data: { author: null, book: null, member: null, rental: null }
      })
    )
  })
).pipe(withLibrary(), Spec.run)
