import { Api } from "@sycorax/graphql-server"
import { Schema } from "effect"
import { Catalog } from "../Catalog.ts"
import { Author, Book } from "../domain.ts"
import { authorBooks } from "../relations.ts"
import { Authors } from "../sources.ts"
import { page } from "./page.ts"

export const authors = Api.merge(
  Api.query((field) => ({
    author: field(Schema.OptionFromNullOr(Author), { args: { id: Schema.Int }, resolve: ({ id }) => Authors.find(id) }),
    authors: field(Schema.Array(Author), {
      args: page,
      resolve: (args) => Catalog.use((catalog) => catalog.authorPage(args))
    })
  })),
  Api.extend(Author, (field) => ({
    books: field(Schema.Array(Book), { resolve: authorBooks.get })
  }))
)
