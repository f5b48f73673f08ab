import { Query } from "@sycorax/effect-query"
import { Api, Relay } from "@sycorax/graphql-server"
import { Schema } from "effect"
import { Book, Member, Rental } from "../domain.ts"
import { Books, BooksByMember, Members, RentalsByMember } from "../tables.ts"
import { costPerRow, page, pageOf } from "./page.ts"

export const members = Api.merge(
  Api.query((field) => ({
    member: field(Schema.OptionFromNullOr(Member), { args: { id: Schema.Int }, resolve: ({ id }) => Members.find(id) }),
    members: field(Schema.Array(Member), { args: page, directives: [costPerRow], resolve: pageOf(Members) })
  })),
  Api.extend(Member, (field) => ({
    rentals: field(Schema.Array(Rental), { resolve: (member) => RentalsByMember.get(member.id) }),
    rentalsConnection: field(Relay.connection(Rental, { totalCount: true }), {
      args: Relay.args,
      resolve: (member, args) => Relay.fromTable(RentalsByMember, member.id, args)
    }),
    books: field(Schema.Array(Book), {
      description: "The book of each rental.",
      resolve: (member) =>
        Query.flatMap(RentalsByMember.get(member.id), (rentals) =>
          Query.forEach(rentals, (rental) => Books.get(rental.bookId))
        )
    }),
    booksConnection: field(Relay.connection(Book, { totalCount: true }), {
      description: "The books that the member has rented, each once.",
      args: Relay.args,
      resolve: (member, args) => Relay.fromTable(BooksByMember, member.id, args)
    })
  }))
)
