// A real PostgreSQL with the rows of `data.ts`, and 1,000 posts for each author.
import { TestPostgres } from "@sycorax/testkit/fixtures"
import { Context, Effect, Layer, type Scope } from "effect"
import { SqlClient } from "effect/sql"

const statements = [
  "CREATE TABLE authors AS SELECT id, 'Author ' || id AS name FROM generate_series(0, 99) id",
  "CREATE TABLE books AS SELECT id, 'Book ' || id AS title, id / 10 AS author_id FROM generate_series(0, 999) id",
  "CREATE TABLE users AS SELECT id, 'User ' || id AS name FROM generate_series(0, 499) id",
  `CREATE TABLE reviews AS SELECT id, 1 + id % 5 AS rating, 'Review ' || id AS text, id / 5 AS book_id,
    id * 7 % 500 AS user_id FROM generate_series(0, 4999) id`,
  "CREATE TABLE posts AS SELECT id, 'Post ' || id AS title, id % 100 AS author_id FROM generate_series(0, 99999) id",
  ...["authors", "books", "users", "reviews", "posts"].map((table) => `ALTER TABLE ${table} ADD PRIMARY KEY (id)`),
  "CREATE INDEX ON books (author_id, id)",
  "CREATE INDEX ON reviews (book_id, id)",
  "CREATE INDEX ON posts (author_id, id)",
  "VACUUM ANALYZE"
]

export const database: Effect.Effect<Record<string, string>, unknown, Scope.Scope> = Effect.gen(function* () {
  const services = yield* Layer.build(Layer.provide(TestPostgres.layerDatabase, TestPostgres.layer()))
  for (const statement of statements) yield* Context.get(services, SqlClient.SqlClient).unsafe(statement)
  return { DATABASE_URL: Context.get(services, TestPostgres.Database).url }
})
