// The subgraph of members and rentals. Of a book it knows only the id.
import { Api, Relay } from "@sycorax/graphql-server"
import { Federation } from "@sycorax/graphql-server/federation"
import { Schema } from "effect"
import type { SqlClient } from "effect/sql"
import { page, pageOf } from "../api/page.ts"
import { Member, Rental } from "../domain.ts"
import { AlreadyReturned, BookNotFound, MemberNotFound, OutOfStock, RentalNotFound } from "../errors.ts"
import { Lending } from "../Lending.ts"
import { Members, RentalsByBook, RentalsByMember } from "../tables.ts"

const Book = Schema.Struct({ id: Schema.Int }).annotate(Api.annotations({ name: "Book" }))

export const lending: Api.Api<SqlClient.SqlClient | Lending> = Federation.subgraph(
  Api.merge(
    Api.query((field) => ({
      member: field(Schema.OptionFromNullOr(Member), {
        args: { id: Schema.Int },
        resolve: ({ id }) => Members.find(id)
      }),
      members: field(Schema.Array(Member), { args: page, resolve: pageOf(Members) })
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
    Api.extend(Member, (field) => ({
      rentals: field(Schema.Array(Rental), { resolve: (member) => RentalsByMember.get(member.id) }),
      rentalsConnection: field(Relay.connection(Rental, { totalCount: true }), {
        args: Relay.args,
        resolve: (member, args) => Relay.fromTable(RentalsByMember, member.id, args)
      })
    })),
    Api.extend(Rental, (field) => ({
      book: field(Book, { resolve: (rental) => ({ id: rental.bookId }) }),
      member: field(Member, { resolve: (rental) => Members.get(rental.memberId) })
    })),
    Api.extend(Book, (field) => ({
      rentals: field(Schema.Array(Rental), { resolve: (book) => RentalsByBook.get(book.id) }),
      rentalsConnection: field(Relay.connection(Rental, { totalCount: true }), {
        args: Relay.args,
        resolve: (book, args) => Relay.fromTable(RentalsByBook, book.id, args)
      })
    })),
    Federation.entity(Book, { key: "id", representation: { id: Schema.Int }, resolve: (book) => book })
  )
)
