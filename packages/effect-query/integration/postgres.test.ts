import { PgClient } from "@effect/sql-pg"
import { Query } from "@sycorax/effect-query"
import { Table } from "@sycorax/effect-query/sql"
import { TestPostgres } from "@sycorax/testkit/fixtures"
import { Effect, Layer, Redacted, Schema, String } from "effect"
import { SqlClient } from "effect/sql"
import { expect, test } from "vitest"
import { pagingSuite } from "../test/sql/paging.ts"
import { readingSuite } from "../test/sql/reading.ts"
import { range, storeOf } from "../test/sql/store.ts"

const store = storeOf("pg", Layer.provideMerge(TestPostgres.layerDatabase, TestPostgres.layer()))
readingSuite(store)
pagingSuite(store)

test("the client's transforms apply to names, and inside JSON", async () => {
  await store.sql(`CREATE TABLE user_prefs AS SELECT 1 AS user_id, '{"dark_mode": true}'::jsonb AS all_flags`)
  const row = Schema.Struct({ userId: Schema.Int, allFlags: Schema.Struct({ darkMode: Schema.Boolean }) })
  const Prefs = Table.make({ name: "userPrefs", row, key: "userId" })
  const names = { transformQueryNames: String.camelToSnake, transformResultNames: String.snakeToCamel }
  const read = TestPostgres.Database.use(({ url }) =>
    Effect.provide(
      Query.all([Prefs.get(1), Query.map(Table.all(Prefs).page(undefined, { first: 1 }), ({ rows }) => rows[0])]),
      PgClient.layer({ url: Redacted.make(url), ...names })
    )
  )
  expect(await store.run(read)).toEqual(range(2, () => ({ userId: 1, allFlags: { darkMode: true } })))
})

test("tenants in one run each get their own rows, counts and pages under row-level security", async () => {
  await store.sql(
    "CREATE TABLE notes AS SELECT id, 1 AS board, CASE WHEN id < 3 THEN 'a' ELSE 'b' END AS tenant FROM generate_series(1, 5) id",
    "ALTER TABLE notes ENABLE ROW LEVEL SECURITY",
    "CREATE POLICY own ON notes USING (tenant = current_setting('app.tenant'))"
  )
  const Notes = Table.make({ name: "notes", row: Schema.Struct({ id: Schema.Int, board: Schema.Int }), key: "id" })
  const NotesOf = Table.by(Notes, "board")
  const as = (tenant) =>
    SqlClient.SqlClient.use((sql) =>
      sql`SELECT set_config('role', 'pg_read_all_data', true), set_config('app.tenant', ${tenant}, true)`.pipe(
        Effect.andThen(Query.all([Notes.find(1), NotesOf.count(1), NotesOf.page(1, { first: 1 })])),
        Effect.map(([one, count, { rows }]) => [one._tag, count, rows[0].id]),
        sql.withTransaction
      )
    )
  expect(await store.run(Query.forEach(["a", "b"], as))).toEqual([
    ["Some", 2, 1],
    ["None", 3, 3]
  ])
})

test("enums, decimals and short text are keys and sort values", async () => {
  await store.sql(
    "CREATE TYPE mood AS ENUM ('low', 'high')",
    "CREATE TABLE days (code varchar(2) PRIMARY KEY, mood mood, price numeric, n smallint)",
    "INSERT INTO days VALUES ('ab', 'high', 0.10000000000000000002, 1), ('cd', 'low', 0.10000000000000000001, 1)"
  )
  const row = Schema.Struct({
    code: Schema.String,
    mood: Schema.Literals(["low", "high"]),
    price: Schema.String,
    n: Schema.Int
  })
  const Days = Table.make({ name: "days", row, key: "code" })
  expect((await store.run(Days.find("abc")))._tag).toBe("None")
  expect(await store.run(Table.by(Days, "mood").count("low"))).toBe(1)
  for (const field of ["mood", "price"]) {
    const list = Table.by(Days, "n", { orderBy: { [field]: "asc" } })
    const [after] = (await store.run(list.page(1, { first: 1 }))).cursors
    expect((await store.run(list.page(1, { first: 5, after }))).rows.map(({ code }) => code)).toEqual(["ab"])
  }
})
