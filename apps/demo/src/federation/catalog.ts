// The subgraph of books and authors. It knows nothing of members or rentals.
import { Api } from "@sycorax/graphql-server"
import { Federation } from "@sycorax/graphql-server/federation"
import { Schema } from "effect"
import type { SqlClient } from "effect/sql"
import { authors } from "../api/authors.ts"
import { page, pageOf } from "../api/page.ts"
import { Author, Book } from "../domain.ts"
import { Authors, Books } from "../tables.ts"

export const catalog: Api.Api<SqlClient.SqlClient> = Federation.subgraph(
  Api.merge(
    authors,
    Api.query((field) => ({
      book: field(Schema.OptionFromNullOr(Book), { args: { id: Schema.Int }, resolve: ({ id }) => Books.find(id) }),
      books: field(Schema.Array(Book), { args: page, resolve: pageOf(Books) })
    })),
    Api.extend(Book, (field) => ({ author: field(Author, { resolve: (book) => Authors.get(book.authorId) }) })),
    Federation.entity(Book, { key: "id", representation: { id: Schema.Int }, resolve: ({ id }) => Books.find(id) })
  )
)
