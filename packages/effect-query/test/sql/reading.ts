import { DataSource, Query, Relation, SharedCache } from "@sycorax/effect-query"
import { Table } from "@sycorax/effect-query/sql"
import { DateTime, Effect, Option, Schema } from "effect"
import { Model } from "effect/schema"
import { SqlClient } from "effect/sql"
import { beforeAll, expect, test } from "vitest"
import { range } from "./store.ts"

class Book extends Schema.Class("Book")({
  id: Schema.Int,
  authorId: Schema.Int,
  year: Schema.Int,
  isbn: Schema.String
}) {}
const Books = Table.make({ name: "books", row: Book, key: "id", columns: { authorId: "author_id" } })
const BooksOf = Table.by(Books, "authorId", { orderBy: { year: "desc" } })
const Tags = Table.make({ name: "tags", row: Schema.Struct({ id: Schema.Int, text: Schema.String }), key: "id" })
const TagsOf = Table.through(Tags, { name: "book_tags", from: "book_id", to: "tag_id" }, { orderBy: { text: "asc" } })
const ids = (rows) => rows.map(({ id }) => id)
const tableOf = (name, fields, key: string | string[] = "id") => Table.make({ name, row: Schema.Struct(fields), key })

/** Rows, lists and counts, on either store. */
export const readingSuite = ({ isPg, sql, run, sent, outcomes, execute }) => {
  beforeAll(() =>
    sql(
      "CREATE TABLE books (id integer PRIMARY KEY, author_id integer NOT NULL, year integer NOT NULL, isbn text NOT NULL)",
      `INSERT INTO books VALUES ${range(12, (id) => `(${id}, ${id % 3}, ${2000 + id}, 'n${id}')`)}`,
      "CREATE TABLE tags (id integer PRIMARY KEY, text text NOT NULL)",
      "INSERT INTO tags VALUES (1, 'z'), (2, 'y'), (3, 'x')",
      "CREATE TABLE book_tags (book_id integer, tag_id integer)",
      "INSERT INTO book_tags VALUES (1, 1), (1, 2), (1, 2), (2, 2), (2, 3), (1, 3)"
    )
  )

  test("rows by key take one statement, whose text does not depend on the keys", async () => {
    const [one, none] = await run(Query.all([Books.get(1), Books.find(99)]))
    expect(one).toStrictEqual(new Book({ id: 1, authorId: 1, year: 2001, isbn: "n1" }))
    expect(none).toEqual(Option.none())
    const [[text]] = sent
    const many = await run(Query.forEach(range(70_000), Books.find))
    expect(ids(many.flatMap(Option.toArray))).toEqual(range(12))
    expect(sent.map(([each]) => each)).toEqual([text])
  })

  test("lists, counts and pages take one statement each for 70,000 parents", async () => {
    const parents = range(70_000)
    const [lists, counts, pages] = await run(
      Query.all(
        [BooksOf.get, BooksOf.count, (id) => BooksOf.page(id, { first: 2 })].map((f) => Query.forEach(parents, f))
      )
    )
    expect([ids(lists[1]), counts[1], ids(pages[1].rows), pages[1].hasMore]).toEqual([[10, 7, 4, 1], 4, [10, 7], true])
    expect([lists[3], counts[3], pages[3]]).toEqual([[], 0, { rows: [], cursors: [], hasMore: false }])
    expect(sent).toHaveLength(3)
  })

  test("by another unique column, and by several", async () => {
    const ByIsbn = Table.unique(Books, "isbn")
    const ByBoth = Table.unique(Books, ["authorId", "year"])
    const row = await run(Books.get(4))
    const found = await run(Query.all([ByIsbn.get("n4"), ByBoth.get({ authorId: 1, year: 2004 }), ByBoth.get(row)]))
    expect(found).toEqual([row, row, row])
    expect(await run(ByBoth.find({ authorId: 2, year: 2004 }))).toEqual(Option.none())
    expect(() => ByBoth.get({ year: 1 })).toThrow('this one has no "authorId"')
    expect(await outcomes(Table.unique(Books, "authorId").get(1))).toEqual([
      expect.stringContaining('"books" has 4 rows whose "author_id" is 1')
    ])
  })

  test("through a table of pairs, each row once", async () => {
    const [first, second, count, page] = await run(
      Query.all([TagsOf.get(1), TagsOf.get(2), TagsOf.count(1), TagsOf.page(1, { last: 2 })])
    )
    expect([ids(first), ids(second), count, ids(page.rows)]).toEqual([[3, 2, 1], [3, 2], 3, [2, 1]])
    expect(ids((await run(TagsOf.page(1, { last: 2, before: page.cursors[0] }))).rows)).toEqual([3])
  })

  test("a key of several fields pages, and is the target of a link", async () => {
    await sql(
      "CREATE TABLE seats (hall text, n integer, PRIMARY KEY (hall, n))",
      "INSERT INTO seats VALUES ('a', 1), ('a', 2), ('b', 1)",
      "CREATE TABLE tickets AS SELECT 'me' AS owner, hall, n FROM seats WHERE n = 1"
    )
    const Seats = tableOf("seats", { hall: Schema.String, n: Schema.Int }, ["hall", "n"])
    const { cursors } = await run(Table.all(Seats).page(undefined, { first: 1 }))
    expect((await run(Table.all(Seats).page(undefined, { first: 5, after: cursors[0] }))).rows).toEqual([
      { hall: "a", n: 2 },
      { hall: "b", n: 1 }
    ])
    const SeatsOf = Table.through(Seats, { name: "tickets", from: "owner", to: ["hall", "n"] })
    expect((await run(SeatsOf.page("me", { first: 5 }))).rows.map(({ hall }) => hall)).toEqual(["a", "b"])
  })

  test("the whole table is a list", async () => {
    const All = Table.all(Books, { orderBy: { authorId: "desc" } })
    const [rows, count, page] = await run(Query.all([All.get(), All.count(), All.page(undefined, { first: 3 })]))
    expect([rows.length, count, ids(page.rows)]).toEqual([12, 12, [2, 5, 8]])
    expect(ids(await run(Table.orderBy(All, { id: "desc" }).get()))).toEqual(range(12).reverse())
  })

  test("equal conditions share a statement, and others do not", async () => {
    const since = (year) => Table.where(BooksOf, (sql) => sql`year > ${year} OR books.id = 0 -- or the first`)
    const lists = await run(Query.all([since(2005).get(0), since(2005).get(1), since(2008).get(1)]))
    expect(lists.map(ids)).toEqual([[9, 6, 0], [10, 7], [10]])
    expect(sent).toHaveLength(2)
    const [count, page] = await run(Query.all([since(2005).count(0), since(2005).page(1, { last: 1 })]))
    expect([count, ids(page.rows)]).toEqual([3, [7]])
  })

  test("a condition on a table holds for all that is derived from it", async () => {
    const Even = Table.where(Books, (sql) =>
      sql.onDialectOrElse({ pg: () => sql`mod(id, 2) = 0`, orElse: () => sql`id % 2 = 0` })
    )
    expect(await run(Even.find(1))).toEqual(Option.none())
    expect(ids(await run(Table.by(Even, "authorId").get(1)))).toEqual([4, 10])
  })

  test("a condition keeps the values that it was made with", async () => {
    const wanted = [1, 4]
    const Some = Table.where(BooksOf, (sql) => sql`${sql.in("id", wanted)}`)
    wanted.push(7)
    expect(ids(await run(Some.get(1)))).toEqual([4, 1])
  })

  test("names are quoted, and values stay values", async () => {
    const texts = [`a"b`, "c\\", "{d,e}", "NULL", "", " ", "'; DROP TABLE books; --", "😀"]
    await sql(`CREATE TABLE "or""der" ("se lect" text PRIMARY KEY)`)
    for (const text of texts) await run(SqlClient.SqlClient.use((sql) => sql`INSERT INTO "or""der" VALUES (${text})`))
    const Odd = tableOf(`or"der`, { "se lect": Schema.String }, "se lect")
    expect((await run(Query.forEach(texts, Odd.get))).map((row) => row["se lect"])).toEqual(texts)
  })

  test("the store decides which keys are equal", async () => {
    const id = "0189f7e0-aaaa-7bbb-8ccc-0123456789ab"
    await sql(
      `CREATE TABLE things (id ${isPg ? "uuid" : "text COLLATE NOCASE"} PRIMARY KEY)`,
      `INSERT INTO things VALUES ('${id}')`
    )
    const Things = tableOf("things", { id: Schema.String })
    expect(await run(Query.forEach([id, id.toUpperCase()], Things.get))).toEqual([{ id }, { id }])
    expect(await outcomes(Things.get(id), Things.find("no uuid"), Things.find("\0"))).toEqual([
      { id },
      isPg ? expect.stringContaining('"things" could not be read for the key "no uuid"') : Option.none(),
      Option.none()
    ])
  })

  test("a key that no row can have is missing, and one of another type is a fault of its own", async () => {
    expect(
      await outcomes(Books.find(1.5), Books.find(2 ** 40), Books.find(null), Books.get("1"), BooksOf.count(1))
    ).toEqual([
      Option.none(),
      Option.none(),
      Option.none(),
      '"books" was asked for a wrong key. "1" cannot be a key in the column "id".',
      4
    ])
  })

  test("one Model reads both stores", async () => {
    await sql(
      `CREATE TABLE users (id bigint PRIMARY KEY, small bigint, boss integer, admin boolean, at ${isPg ? "timestamptz" : "text"}, nick text, hash text, data ${isPg ? "bytea" : "blob"})`,
      `INSERT INTO users VALUES (9007199254740993, 5, 7, true, '2020-01-02T03:04:05.678Z', NULL, 'h', ${isPg ? "'\\x00ff'" : "X'00ff'"})`
    )
    class User extends Model.Class("User")({
      id: Model.GeneratedByDb(Schema.BigInt),
      small: Schema.Int,
      boss: Model.FieldOption(Schema.Int),
      admin: Schema.Boolean,
      at: Model.DateTimeInsert,
      nick: Schema.optionalKey(Schema.String),
      hash: Model.Sensitive(Schema.String),
      data: Schema.Uint8Array
    }) {}
    const Users = Table.make({ name: "users", row: User, key: "id" })
    const user = await run(Users.get(9007199254740993n))
    expect(user).toBeInstanceOf(User)
    const at = DateTime.makeUnsafe("2020-01-02T03:04:05.678Z")
    expect({ ...user, at: DateTime.formatIso(user.at), data: [...user.data] }).toStrictEqual({
      id: 9007199254740993n,
      small: 5,
      boss: Option.some(7),
      admin: true,
      at: DateTime.formatIso(at),
      hash: "h",
      data: [0, 255]
    })
    const keys = { boss: 7, admin: true, at, data: Uint8Array.of(0, 255) }
    for (const [field, key] of Object.entries(keys)) expect(await run(Table.by(Users, field).count(key)), field).toBe(1)
    expect(await run(Query.forEach([9007199254740992n, 2n ** 70n], Users.find))).toEqual([Option.none(), Option.none()])
  })

  test("views, qualified names and tagged rows", async () => {
    const name = isPg ? "public.recent" : "main.recent"
    await sql(`CREATE VIEW ${name} AS SELECT id, year FROM books WHERE year > 2009`)
    const Recent = Table.make({
      name,
      row: Schema.TaggedStruct("Recent", { id: Schema.Int, year: Schema.Int }),
      key: "id"
    })
    expect((await run(Table.all(Recent).page(undefined, { last: 1 }))).rows).toEqual([
      { _tag: "Recent", id: 11, year: 2011 }
    ])
  })

  test("a missing table or column is named, with the key", async () => {
    const [table, column] = await outcomes(
      tableOf("nowhere", { id: Schema.Int }).get(1),
      tableOf("books", { id: Schema.Int, colour: Schema.String }).get(2)
    )
    expect(table).toMatch(/^The table "nowhere" could not be read for the key 1: .*nowhere/)
    expect(column).toMatch(/^The table "books" could not be read for the key 2: .*colour/)
  })

  test("an error does not quote a sensitive key", async () => {
    class Session extends Model.Class("Session")({ id: Schema.Int, token: Model.Sensitive(Schema.String) }) {}
    const ByToken = Table.unique(Table.make({ name: "nowhere", row: Session, key: "id" }), "token")
    expect(await outcomes(ByToken.get("s3cret"))).toEqual([expect.stringContaining("for the key <redacted>")])
  })

  test("invalidating a list forgets its counts and pages too", async () => {
    const read = Query.all([BooksOf.get(8), BooksOf.count(8), BooksOf.page(8, { first: 1 })])
    const steps = [read, execute("INSERT INTO books VALUES (60, 8, 1, 'y')"), Query.invalidate(BooksOf, 8), read]
    const [rows, count, page] = (await run(Effect.all(steps))).at(-1)
    await sql("DELETE FROM books WHERE id = 60")
    expect([ids(rows), count, ids(page.rows)]).toEqual([[60], 1, [60]])
  })

  test("a row that does not fit fails only those who asked for it", async () => {
    const row = Schema.Struct({
      id: Schema.Int,
      authorId: Schema.Int,
      published: Schema.Int.check(Schema.isLessThan(2010))
    })
    const Old = Table.make({ name: "books", row, key: "id", columns: { authorId: "author_id", published: "year" } })
    const OldOf = Table.by(Old, "authorId")
    const fault =
      'The row of "books" with the key 10 does not fit its Schema in the column "year": Expected a value less than 2010'
    const [bad, good, badList, goodList, page] = await outcomes(
      Old.get(10),
      Old.get(9),
      OldOf.get(1),
      OldOf.get(0),
      OldOf.page(1, { first: 3 })
    )
    expect([bad, good.id, badList, ids(goodList), ids(page.rows)]).toEqual([fault, 9, fault, [0, 3, 6, 9], [1, 4, 7]])
  })

  test("a transaction sees its own writes, and nobody else does", async () => {
    const inside = Effect.andThen(
      execute("INSERT INTO books VALUES (50, 9, 1, 'x')"),
      Effect.flatMap(BooksOf.count(9), Effect.fail)
    )
    const both = Query.gen(function* () {
      const sql = yield* SqlClient.SqlClient
      return [yield* BooksOf.count(9), yield* Effect.flip(sql.withTransaction(inside)), yield* BooksOf.count(9)]
    })
    expect(await run(both)).toEqual([0, 1, 0])
  })

  test("aspects, relations and shared caches apply", async () => {
    const Small = Table.by(Table.wrap(Books, DataSource.maxBatchSize(2)), "authorId")
    await run(
      Query.all([Query.forEach(range(3), Small.count), Query.forEach(range(3), (id) => Small.page(id, { first: 1 }))])
    )
    expect(sent).toHaveLength(4)
    await outcomes(
      tableOf("nowhere", { id: Schema.Int })
        .pipe(DataSource.retry({ times: 2 }))
        .get(1)
    )
    expect(sent).toHaveLength(3)
    const tags = Relation.follow(
      Relation.many(BooksOf, (id) => id),
      Relation.many(TagsOf, (book) => book.id)
    )
    expect((await run(tags.getAll([1, 2]))).map(ids)).toEqual([
      [3, 2, 1],
      [3, 2]
    ])
    expect(sent).toHaveLength(2)
    const cached = await run(SharedCache.inMemory(BooksOf, { partition: "public", capacity: 9, timeToLive: "1 hour" }))
    expect(await run(cached.get(1))).toEqual(await run(cached.get(1)))
    expect(sent).toEqual([])
  })

  test("a cursor of another order, or a damaged one, fails only its own page", async () => {
    const [cursor] = (await run(BooksOf.page(1, { first: 1 }))).cursors
    const altered = Buffer.from(Buffer.from(cursor, "base64url").toString().replace("2010", "abcd")).toString(
      "base64url"
    )
    const refused = (argument) => `"${argument}" is not a cursor of the table "books" in this order.`
    const [good, ...bad] = await outcomes(
      BooksOf.page(1, { first: 1, after: cursor }),
      Table.orderBy(BooksOf, { year: "asc" }).page(1, { first: 1, after: cursor }),
      ...[altered, "", "W10", "%"].map((before) => BooksOf.page(1, { first: 1, before }))
    )
    expect([ids(good.rows), ...bad]).toEqual([[7], refused("after"), ...range(4, () => refused("before"))])
  })

  test("a cursor of format 1 keeps its meaning", async () => {
    const { cursors } = await run(BooksOf.page(1, { first: 1 }))
    expect(cursors).toEqual(["WzEsMTg1NDQxNTIyMywiMjAxMCIsIjEwIl0"])
    expect(ids((await run(BooksOf.page(1, { first: 1, after: "WzEsMTg1NDQxNTIyMywiMjAxMCIsIjEwIl0" }))).rows)).toEqual([
      7
    ])
  })
}
