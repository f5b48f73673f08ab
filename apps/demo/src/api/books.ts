import { Api, Relay } from "@sycorax/graphql-server"
import { Cost } from "@sycorax/graphql-server/wrappers"
import { Schema } from "effect"
import { Catalog } from "../Catalog.ts"
import { Author, Book, Rental } from "../domain.ts"
import { bookAuthor, bookRentals } from "../relations.ts"
import { Books } from "../sources.ts"
import { costPerRow, page } from "./page.ts"

const pageOfBooks = Relay.paged({ name: "catalog", key: Schema.Int, keyOf: (book: Book) => book.id })

export const books = Api.merge(
  Api.query((field) => ({
    book: field(Schema.OptionFromNullOr(Book), { args: { id: Schema.Int }, resolve: ({ id }) => Books.find(id) }),
    books: field(Schema.Array(Book), {
      args: page,
      directives: [costPerRow],
      resolve: (args) => Catalog.use((catalog) => catalog.bookPage(args))
    }),
    catalog: field(Relay.connection(Book), {
      description: "All the books, a page at a time.",
      args: Relay.args,
      directives: [Cost.directive({ multipliers: ["first", "last"] })],
      resolve: (args) => pageOfBooks(args, (page) => Catalog.use((catalog) => catalog.bookRange(page)))
    })
  })),
  Api.extend(Book, (field) => ({
    author: field(Author, { resolve: bookAuthor.get }),
    rentals: field(Schema.Array(Rental), { resolve: bookRentals.get })
  }))
)
