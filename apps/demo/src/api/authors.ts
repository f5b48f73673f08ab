import { Table } from "@sycorax/effect-query/sql"
import { Api, Relay } from "@sycorax/graphql-server"
import { CacheControl } from "@sycorax/graphql-server/wrappers"
import { Effect, Schema } from "effect"
import { Author, Book } from "../domain.ts"
import { Authors, BooksByAuthor } from "../tables.ts"
import { costPerRow, page, pageOf } from "./page.ts"

// No mutation changes an author. Their books have no hint, so a query that selects those is not cached.
const cacheable = CacheControl.directive({ maxAge: 60 })

// A client chooses among these orders, each of which has an index.
const BookOrder = Schema.Literals(["OLDEST", "NEWEST", "TITLE"]).annotate({
  identifier: "BookOrder",
  description: "By when the library added the books, or by title."
})
const booksInOrder = {
  OLDEST: BooksByAuthor,
  NEWEST: Table.orderBy(BooksByAuthor, { id: "desc" }),
  TITLE: Table.orderBy(BooksByAuthor, { title: "asc" })
}

export const authors = Api.merge(
  Api.query((field) => ({
    author: field(Schema.OptionFromNullOr(Author), {
      args: { id: Schema.Int },
      directives: [cacheable],
      resolve: ({ id }) => Authors.find(id)
    }),
    authors: field(Schema.Array(Author), { args: page, directives: [costPerRow, cacheable], resolve: pageOf(Authors) })
  })),
  Api.extend(Author, (field) => ({
    books: field(Schema.Array(Book), { resolve: (author) => BooksByAuthor.get(author.id) }),
    booksConnection: field(Relay.connection(Book, { totalCount: true }), {
      args: { ...Relay.args, orderBy: BookOrder.pipe(Schema.withDecodingDefault(Effect.succeed("OLDEST" as const))) },
      resolve: (author, args) => Relay.fromTable(booksInOrder[args.orderBy], author.id, args)
    })
  }))
)
