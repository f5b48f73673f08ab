import { assertObjectType, buildSchema, type GraphQLFieldResolver, type GraphQLSchema } from "graphql"
import type { Workload } from "../harness/Row.ts"
import { backend } from "./backend.ts"
import type { Author, Book, Entry, Review } from "./data.ts"

/** A workload for the contenders in `contenders/graphql/`. */
export interface Operation extends Workload {
  readonly query: string
}

/** The fields that need batching, which each contender resolves in its own way. */
export interface Resolvers<Context = unknown> {
  readonly author: GraphQLFieldResolver<unknown, Context, { readonly id: number }>
  readonly books: GraphQLFieldResolver<Author, Context>
  readonly reviews: GraphQLFieldResolver<Book, Context>
  readonly user: GraphQLFieldResolver<Pick<Review, "userId">, Context>
}

export const sdl = `
  type Query { products: [Product!]!  authors: [Author!]!  author(id: Int!): Author  feed: [Entry!]!  hello: String! }
  union Entry = Post | Photo | Link
  interface Shared { id: Int!  user: User!  score: Int }
  type Post implements Shared { id: Int!  user: User!  score: Int  title: String!  excerpt(length: Int!): String! }
  type Photo implements Shared { id: Int!  user: User!  score: Int  width: Int!  url(size: Int!): String! }
  type Link implements Shared { id: Int!  user: User!  score: Int  href: String! }
  type Product {
    id: Int!  sku: String!  name: String!  price: Float!  stock: Int!  listed: Boolean!  tags: [String!]!  size: Size!
  }
  type Size { width: Int!  height: Int! }
  type Author { id: Int!  name: String!  books: [Book!]! }
  type Book { id: Int!  title: String!  reviews: [Review!]! }
  type Review { id: Int!  rating: Int!  text: String!  user: User! }
  type User { id: Int!  name: String! }
`

/** One entry in a hundred has none. */
export const score = ({ id }: Entry): number => {
  if (id % 100 === 99) throw new Error("There is no score.")
  return id % 10
}

export const makeSchema = <Context>(resolvers: Resolvers<Context>): GraphQLSchema => {
  const schema = buildSchema(sdl)
  const fieldsOf = (type: string) => assertObjectType(schema.getType(type)).getFields()
  fieldsOf("Query").products.resolve = () => backend.allProducts()
  fieldsOf("Query").authors.resolve = () => backend.allAuthors()
  fieldsOf("Query").author.resolve = resolvers.author
  fieldsOf("Author").books.resolve = resolvers.books
  fieldsOf("Book").reviews.resolve = resolvers.reviews
  fieldsOf("Review").user.resolve = resolvers.user
  fieldsOf("Query").hello.resolve = () => "world"
  fieldsOf("Query").feed.resolve = () => backend.allEntries()
  fieldsOf("Post").excerpt.resolve = (post, { length }) => post.body.slice(0, length)
  fieldsOf("Photo").url.resolve = (photo, { size }) => `/${size}/${photo.file}`
  for (const type of ["Post", "Photo", "Link"]) {
    fieldsOf(type).user.resolve = resolvers.user
    fieldsOf(type).score.resolve = score
  }
  return schema
}
