import { Api } from "@sycorax/graphql-server"
import { Schema } from "effect"
import { Catalog } from "../Catalog.ts"
import { Book, Member, Rental } from "../domain.ts"
import { memberBooks, memberRentals } from "../relations.ts"
import { Members } from "../sources.ts"
import { costPerRow, page } from "./page.ts"

export const members = Api.merge(
  Api.query((field) => ({
    member: field(Schema.OptionFromNullOr(Member), { args: { id: Schema.Int }, resolve: ({ id }) => Members.find(id) }),
    members: field(Schema.Array(Member), {
      args: page,
      directives: [costPerRow],
      resolve: (args) => Catalog.use((catalog) => catalog.memberPage(args))
    })
  })),
  Api.extend(Member, (field) => ({
    rentals: field(Schema.Array(Rental), { resolve: memberRentals.get }),
    books: field(Schema.Array(Book), { description: "The book of each rental.", resolve: memberBooks.get })
  }))
)
