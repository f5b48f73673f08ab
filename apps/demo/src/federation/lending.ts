// The subgraph of members and rentals. Of a book it knows only the id.
import { Api } from "@sycorax/graphql-server"
import { Federation } from "@sycorax/graphql-server/federation"
import { Schema } from "effect"
import { page } from "../api/page.ts"
import { Catalog } from "../Catalog.ts"
import { Member, Rental } from "../domain.ts"
import { AlreadyReturned, BookNotFound, MemberNotFound, OutOfStock, RentalNotFound } from "../errors.ts"
import { Lending } from "../Lending.ts"
import { memberRentals, rentalMember } from "../relations.ts"
import { Members, RentalsByBook } from "../sources.ts"

const Book = Schema.Struct({ id: Schema.Int }).annotate(Api.annotations({ name: "Book" }))

export const lending: Api.Api<Catalog | Lending> = Federation.subgraph(
  Api.merge(
    Api.query((field) => ({
      member: field(Schema.OptionFromNullOr(Member), {
        args: { id: Schema.Int },
        resolve: ({ id }) => Members.find(id)
      }),
      members: field(Schema.Array(Member), {
        args: page,
        resolve: (args) => Catalog.use((rows) => rows.memberPage(args))
      })
    })),
    Api.mutation((field) => ({
      rent: field(Schema.NullOr(Rental), {
        args: { book: Schema.Int, member: Schema.Int },
        errors: [BookNotFound, MemberNotFound, OutOfStock],
        resolve: ({ book, member }) => Lending.use((desk) => desk.rent(book, member))
      }),
      return: field(Schema.NullOr(Rental), {
        args: { rental: Schema.Int },
        errors: [RentalNotFound, AlreadyReturned],
        resolve: ({ rental }) => Lending.use((desk) => desk.return(rental))
      })
    })),
    Api.extend(Member, (field) => ({ rentals: field(Schema.Array(Rental), { resolve: memberRentals.get }) })),
    Api.extend(Rental, (field) => ({
      book: field(Book, { resolve: (rental) => ({ id: rental.bookId }) }),
      member: field(Member, { resolve: rentalMember.get })
    })),
    Api.extend(Book, (field) => ({
      rentals: field(Schema.Array(Rental), { resolve: (book) => RentalsByBook.get(book.id) })
    })),
    Federation.entity(Book, { key: "id", representation: { id: Schema.Int }, resolve: (book) => book })
  )
)
