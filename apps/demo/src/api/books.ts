import { Api } from "@sycorax/graphql-server"
import { Schema } from "effect"
import { Catalog } from "../Catalog.ts"
import { Author, Book, Rental } from "../domain.ts"
import { Authors, Books, RentalsByBook } from "../sources.ts"
import { page } from "./page.ts"

export const books = Api.merge(
  Api.query((field) => ({
    book: field(Schema.OptionFromNullOr(Book), { args: { id: Schema.Int }, resolve: ({ id }) => Books.find(id) }),
    books: field(Schema.Array(Book), {
      args: page,
      resolve: (args) => Catalog.use((catalog) => catalog.bookPage(args))
    })
  })),
  Api.extend(Book, (field) => ({
    author: field(Author, { resolve: (book) => Authors.get(book.authorId) }),
    rentals: field(Schema.Array(Rental), { resolve: (book) => RentalsByBook.get(book.id) })
  }))
)
