import { Api, type Topic } from "@sycorax/graphql-server"
import { Schema } from "effect"
import type { SqlClient } from "effect/sql"
import { Book, Member, Rental } from "../domain.ts"
import { AlreadyReturned, BookNotFound, MemberNotFound, OutOfStock, RentalNotFound } from "../errors.ts"
import { Lending } from "../Lending.ts"
import { Books, Members, Rentals } from "../tables.ts"
import { RentalChanges } from "../topics.ts"

export const rentals: Api.Api<SqlClient.SqlClient | Lending | Topic.Broker> = Api.merge(
  Api.query((field) => ({
    rental: field(Schema.OptionFromNullOr(Rental), { args: { id: Schema.Int }, resolve: ({ id }) => Rentals.find(id) })
  })),
  Api.extend(Rental, (field) => ({
    book: field(Book, { resolve: (rental) => Books.get(rental.bookId) }),
    member: field(Member, { resolve: (rental) => Members.get(rental.memberId) })
  })),
  // Each mutation commits by itself. They are nullable so that a refusal does not erase an earlier one's result.
  Api.mutation((field) => ({
    rent: field(Schema.NullOr(Rental), {
      args: { book: Schema.Int, member: Schema.Int },
      errors: [BookNotFound, MemberNotFound, OutOfStock],
      resolve: ({ book, member }) => Lending.use((lending) => lending.rent(book, member))
    }),
    return: field(Schema.NullOr(Rental), {
      args: { rental: Schema.Int },
      errors: [RentalNotFound, AlreadyReturned],
      resolve: ({ rental }) => Lending.use((lending) => lending.return(rental))
    })
  })),
  Api.subscription((field) => ({
    rentalChanged: field(Rental, {
      description: "Each rental as it is made and as it is returned: of one book, or of all.",
      args: { book: Schema.optional(Schema.Int) },
      resolve: ({ book }) => RentalChanges.subscribe(book)
    })
  }))
)
