// The subgraph of books and authors. It knows nothing of members or rentals.
import { Api } from "@sycorax/graphql-server"
import { Federation } from "@sycorax/graphql-server/federation"
import { Schema } from "effect"
import { authors } from "../api/authors.ts"
import { page } from "../api/page.ts"
import { Catalog } from "../Catalog.ts"
import { Author, Book } from "../domain.ts"
import { bookAuthor } from "../relations.ts"
import { Books } from "../sources.ts"

export const catalog: Api.Api<Catalog> = Federation.subgraph(
  Api.merge(
    authors,
    Api.query((field) => ({
      book: field(Schema.OptionFromNullOr(Book), { args: { id: Schema.Int }, resolve: ({ id }) => Books.find(id) }),
      books: field(Schema.Array(Book), { args: page, resolve: (args) => Catalog.use((rows) => rows.bookPage(args)) })
    })),
    Api.extend(Book, (field) => ({ author: field(Author, { resolve: bookAuthor.get }) })),
    Federation.entity(Book, { key: "id", representation: { id: Schema.Int }, resolve: ({ id }) => Books.find(id) })
  )
)
