import { Api } from "@sycorax/graphql-server"
import { CacheControl } from "@sycorax/graphql-server/wrappers"
import { Schema } from "effect"
import { Catalog } from "../Catalog.ts"
import { Author, Book } from "../domain.ts"
import { authorBooks } from "../relations.ts"
import { Authors } from "../sources.ts"
import { costPerRow, page } from "./page.ts"

// No mutation changes an author. Their books have no hint, so a query that selects those is not cached.
const cacheable = CacheControl.directive({ maxAge: 60 })

export const authors = Api.merge(
  Api.query((field) => ({
    author: field(Schema.OptionFromNullOr(Author), {
      args: { id: Schema.Int },
      directives: [cacheable],
      resolve: ({ id }) => Authors.find(id)
    }),
    authors: field(Schema.Array(Author), {
      args: page,
      directives: [costPerRow, cacheable],
      resolve: (args) => Catalog.use((catalog) => catalog.authorPage(args))
    })
  })),
  Api.extend(Author, (field) => ({
    books: field(Schema.Array(Book), { resolve: authorBooks.get })
  }))
)
