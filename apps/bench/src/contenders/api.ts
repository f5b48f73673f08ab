// The schema of `workloads/schema.ts`, as far as the rows that use it go, derived from Effect Schemas.
import { Api } from "@sycorax/graphql-server"
import { Schema } from "effect"
import { backend } from "../workloads/backend.ts"
import { Authors, BooksByAuthor, ReviewsByBook, Users } from "./sources.ts"

const type = <Fields extends Schema.Struct.Fields>(identifier: string, fields: Fields): Schema.Struct<Fields> =>
  Schema.Struct(fields).annotate({ identifier })

const { Int, String: Text } = Schema

const Product = type("Product", {
  id: Int,
  sku: Text,
  name: Text,
  price: Schema.Finite,
  stock: Int,
  listed: Schema.Boolean,
  tags: Schema.Array(Text),
  size: type("Size", { width: Int, height: Int })
})
export const Author: Schema.Struct<{ id: Schema.Int; name: Schema.String }> = type("Author", { id: Int, name: Text })
export const Book: Schema.Struct<{ id: Schema.Int; title: Schema.String }> = type("Book", { id: Int, title: Text })
export const Review: Schema.Struct<{ id: Schema.Int; rating: Schema.Int; text: Schema.String; userId: Schema.Int }> =
  type("Review", { id: Int, rating: Int, text: Text, userId: Int })
export const User: Schema.Struct<{ id: Schema.Int; name: Schema.String }> = type("User", { id: Int, name: Text })

export const roots: Api.Api = Api.query((field) => ({
  hello: field(Text, { resolve: () => "world" }),
  products: field(Schema.Array(Product), { resolve: () => backend.allProducts() }),
  authors: field(Schema.Array(Author), { resolve: () => backend.allAuthors() }),
  author: field(Schema.NullOr(Author), { args: { id: Int }, resolve: ({ id }) => Authors.get(id) })
}))

export const api: Api.Api = Api.merge(
  roots,
  Api.extend(Author, (field) => ({
    books: field(Schema.Array(Book), { resolve: (author) => BooksByAuthor.get(author.id) })
  })),
  Api.extend(Book, (field) => ({
    reviews: field(Schema.Array(Review), { resolve: (book) => ReviewsByBook.get(book.id) })
  })),
  Api.extend(Review, (field) => ({ user: field(User, { resolve: (review) => Users.get(review.userId) }) }))
)
