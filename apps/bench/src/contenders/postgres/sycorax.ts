import { PgClient } from "@effect/sql-pg"
import { DataSource } from "@sycorax/effect-query"
import { Table } from "@sycorax/effect-query/sql"
import { Api, Relay } from "@sycorax/graphql-server"
import { Effect, ManagedRuntime, Redacted, Schema, String as Text } from "effect"
import type { SqlClient } from "effect/sql"
import type { Contender } from "../../harness/Row.ts"
import { countCall } from "../../workloads/backend.ts"
import type { Operation } from "../../workloads/schema.ts"

type MakeRow = <Fields extends Schema.Struct.Fields>(identifier: string, fields: Fields) => Schema.Struct<Fields>

const counted = DataSource.around({
  before: ({ source, keys }) => Effect.sync(() => countCall(source.startsWith("all ") ? 0 : keys.length)),
  after: () => Effect.void
})

const apiOf = (rowOf: MakeRow): Api.Api<SqlClient.SqlClient> => {
  const { Int } = Schema
  const Author = rowOf("Author", { id: Int, name: Schema.String })
  const Book = rowOf("Book", { id: Int, title: Schema.String, authorId: Int })
  const Post = rowOf("Post", Book.fields)
  const Review = rowOf("Review", { id: Int, rating: Int, text: Schema.String, bookId: Int, userId: Int })
  const User = rowOf("User", Author.fields)

  const Authors = Table.all(Table.wrap(Table.make({ name: "authors", row: Author, key: "id" }), counted))
  const BooksOf = Table.by(Table.wrap(Table.make({ name: "books", row: Book, key: "id" }), counted), "authorId")
  const PostsOf = Table.by(Table.wrap(Table.make({ name: "posts", row: Post, key: "id" }), counted), "authorId")
  const ReviewsOf = Table.by(Table.wrap(Table.make({ name: "reviews", row: Review, key: "id" }), counted), "bookId")
  const Users = Table.wrap(Table.make({ name: "users", row: User, key: "id" }), counted)

  return Api.merge(
    Api.query((field) => ({ authors: field(Schema.Array(Author), { resolve: () => Authors.get() }) })),
    Api.extend(Author, (field) => ({
      books: field(Schema.Array(Book), { resolve: (author) => BooksOf.get(author.id) }),
      posts: field(Relay.connection(Post), {
        args: Relay.args,
        resolve: (author, args) => Relay.fromTable(PostsOf, author.id, args)
      })
    })),
    Api.extend(Book, (field) => ({
      reviews: field(Schema.Array(Review), { resolve: (book) => ReviewsOf.get(book.id) })
    })),
    Api.extend(Review, (field) => ({ user: field(User, { resolve: (review) => Users.get(review.userId) }) }))
  )
}

const contender = (name: string, rowOf: MakeRow): Contender<Operation> => ({
  name,
  prepare: ({ query }) => {
    const url = Redacted.make(process.env["DATABASE_URL"]!)
    const runtime = ManagedRuntime.make(PgClient.layer({ url, transformQueryNames: Text.camelToSnake }))
    const { execute } = Effect.runSync(Api.interpreter(apiOf(rowOf)))
    return async () => JSON.stringify(await runtime.runPromise(execute({ query })))
  }
})

export const structs: Contender<Operation> = contender("Sycorax, Struct rows", (identifier, fields) =>
  Schema.Struct(fields).annotate({ identifier })
)

export const classes: Contender<Operation> = contender(
  "Sycorax, Class rows",
  (identifier, fields) => class extends Schema.Class<object>(identifier)(fields as {}) {} as never
)
