import { Api, Relay } from "@sycorax/graphql-server"
import { Schema } from "effect"
import { Author, Book, Rental } from "../domain.ts"
import { Authors, Books, RentalsByBook } from "../tables.ts"
import { costPerRow, page, pageOf } from "./page.ts"

export const books = Api.merge(
  Api.query((field) => ({
    book: field(Schema.OptionFromNullOr(Book), { args: { id: Schema.Int }, resolve: ({ id }) => Books.find(id) }),
    books: field(Schema.Array(Book), { args: page, directives: [costPerRow], resolve: pageOf(Books) })
  })),
  Api.extend(Book, (field) => ({
    author: field(Author, { resolve: (book) => Authors.get(book.authorId) }),
    rentals: field(Schema.Array(Rental), { resolve: (book) => RentalsByBook.get(book.id) }),
    rentalsConnection: field(Relay.connection(Rental, { totalCount: true }), {
      args: Relay.args,
      resolve: (book, args) => Relay.fromTable(RentalsByBook, book.id, args)
    })
  }))
)
