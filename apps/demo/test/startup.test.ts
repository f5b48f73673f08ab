import { existsSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { expect, test } from "vitest"
import { startService, type Ending } from "./support/childProcess.ts"
import { post } from "./support/client.ts"
import { count, miscountedBooks, newDatabaseFile } from "./support/files.ts"
import { openLibrary } from "./support/inProcess.ts"

const expectOneLine = ({ code, stdout, stderr }: Ending, line: RegExp): void => {
  expect(stderr.trimEnd().split("\n")).toEqual([expect.stringMatching(line)])
  expect({ code, stdout }).toEqual({ code: 1, stdout: "" })
}

test("the first start seeds the library, and prints a loopback address and a query that works", async () => {
  const file = newDatabaseFile()
  const service = startService({ DATABASE_FILE: file })
  const url = await service.url()
  const { query } = JSON.parse(/-d '(.*)'/.exec(service.stdout())![1])

  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/graphql$/)
  expect(await post(url, query)).toEqual({ data: { books: Array(3).fill(expect.any(Object)) } })
  expect(count(file, "(SELECT DISTINCT title FROM books)")).toBe(10_000)
  expect(miscountedBooks(file)).toEqual([])
})

test("a restart keeps an acknowledged rental, even after a kill, and does not seed again", async () => {
  const file = newDatabaseFile()
  const first = startService({ DATABASE_FILE: file })
  const selection = "{ id rentedAt book { available } }"
  const { data } = await post<{ rent: { id: number } }>(
    await first.url(),
    `mutation { rent(book: 1, member: 1) ${selection} }`
  )
  await first.stop("SIGKILL")

  const url = await startService({ DATABASE_FILE: file }).url()

  expect(await post(url, `{ rental(id: ${data.rent.id}) ${selection} }`)).toEqual({ data: { rental: data.rent } })
  expect(count(file, "books")).toBe(10_000)
})

test("a start that is killed while seeding leaves no rows, and the next one seeds them all", async () => {
  const file = newDatabaseFile()
  const preload = new URL("./support/dieWhileSeeding.ts", import.meta.url).href
  const killed = await startService({ DATABASE_FILE: file }, ["--import", preload]).ended
  expect(killed.signal).toBe("SIGKILL")
  expect([count(file, "authors"), count(file, "books")]).toEqual([0, 0])

  await startService({ DATABASE_FILE: file }).url()

  expect([count(file, "authors"), count(file, "books")]).toEqual([1000, 10_000])
  expect(miscountedBooks(file)).toEqual([])
})

test("a port in use gives one line", async () => {
  const { port } = new URL((await openLibrary()).url)
  const ending = await startService({ PORT: port, DATABASE_FILE: newDatabaseFile() }).ended
  expectOneLine(ending, new RegExp(`already in use.*${port}.*PORT`))
})

test.for(["http", "65536", "-1", "80.5"])("PORT=%s gives one line and creates no file", async (PORT) => {
  const file = newDatabaseFile()
  expectOneLine(await startService({ PORT, DATABASE_FILE: file }).ended, /PORT/)
  expect(existsSync(file)).toBe(false)
})

test("a database in a missing directory gives one line", async () => {
  const file = join(newDatabaseFile(), "nested.sqlite")
  expectOneLine(await startService({ DATABASE_FILE: file }).ended, /unable to open.*DATABASE_FILE/)
})

test("a file that is not a database gives one line", async () => {
  const file = newDatabaseFile()
  writeFileSync(file, "A shopping list.\n".repeat(100))
  expectOneLine(await startService({ DATABASE_FILE: file }).ended, /not a database.*DATABASE_FILE/)
})

test.for(["DATABASE_URL", "REDIS_URL"])("a malformed %s gives one line, without its password", async (name) => {
  const ending = await startService({ DATABASE_FILE: newDatabaseFile(), [name]: "mysql://me:secret@127.0.0.1" }).ended
  expectOneLine(ending, new RegExp(`a URL that starts with.*${name}`))
  expect(ending.stderr).not.toContain("secret")
})
