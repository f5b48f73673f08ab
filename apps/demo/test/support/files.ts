import { mkdtempSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { DatabaseSync } from "node:sqlite"
import { onTestFinished } from "vitest"

/** The path of a database that does not exist yet, and is removed after the test. */
export const newDatabaseFile = (): string => {
  const directory = mkdtempSync(join(tmpdir(), "sycorax-demo-"))
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }))
  return join(directory, "library.sqlite")
}

/** Runs a statement on a connection of its own, which sees only what has been committed. */
export const runSql = (file: string, statement: string): Array<Record<string, unknown>> => {
  const database = new DatabaseSync(file, { timeout: 5000 })
  try {
    return database.prepare(statement).all()
  } finally {
    database.close()
  }
}

export const count = (file: string, rows: string): unknown => runSql(file, `SELECT count(*) AS n FROM ${rows}`)[0].n

/** The books whose `available` is not their copies less their open rentals. */
export const miscountedBooks = (file: string): Array<Record<string, unknown>> =>
  runSql(
    file,
    `SELECT id FROM books
     WHERE copies - available <> (SELECT count(*) FROM rentals WHERE book_id = books.id AND returned_at IS NULL)`
  )
