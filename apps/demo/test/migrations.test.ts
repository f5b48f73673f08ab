import { Effect } from "effect"
import { expect, test } from "vitest"
import * as clients from "../src/database/clients.ts"
import { post } from "./support/client.ts"
import { newDatabaseFile, runSql } from "./support/files.ts"
import { firstFormat, tablesOfRows } from "./support/firstFormat.ts"
import { openLibrary } from "./support/inProcess.ts"

test("a database of the first format gains its indexes and keeps every row", async () => {
  const file = newDatabaseFile()
  await Effect.runPromise(Effect.provide(firstFormat, clients.sqlite(file)))
  const rows = () => tablesOfRows.map((table) => runSql(file, `SELECT * FROM ${table} ORDER BY id`))
  const before = rows()

  const { url } = await openLibrary({ DATABASE_FILE: file })

  expect(before.map(({ length }) => length)).toEqual([1000, 500, 10_000, 7501])
  expect(rows()).toEqual(before)
  expect(runSql(file, "SELECT name FROM sqlite_schema WHERE type = 'index' AND sql LIKE '%, id)'")).toHaveLength(4)
  expect(await post(url, "{ book(id: 3) { rentalsConnection { nodes { id rentedAt } } } }")).toEqual({
    data: { book: { rentalsConnection: { nodes: [{ id: 7501, rentedAt: "2026-01-02T03:04:05.678Z" }] } } }
  })
})
