import DataLoader from "dataloader"
import { assertObjectType, buildSchema, type GraphQLFieldResolver, parse } from "graphql"
import { compileQuery, isCompiledQuery } from "graphql-jit"
import type { Run } from "../../harness/Row.ts"
import type { Book } from "../../workloads/data.ts"
import { store } from "../../workloads/postgres/driver.ts"
import type { Operation } from "../../workloads/schema.ts"
import { Loaders } from "../loaders.ts"

export const name = "graphql-jit + DataLoader + pg"

const schema = buildSchema(`
  type Query { authors: [Author!]! }
  type Author { id: Int!  name: String!  books: [Book!]!  posts(first: Int!): PostConnection! }
  type Book { id: Int!  title: String!  reviews: [Review!]! }
  type Review { id: Int!  rating: Int!  text: String!  user: User! }
  type User { id: Int!  name: String! }
  type Post { id: Int!  title: String! }
  type PostConnection { nodes: [Post!]!  pageInfo: PageInfo! }
  type PageInfo { hasNextPage: Boolean! }
`)

class WithPages extends Loaders {
  posts: DataLoader<number, { nodes: Array<Book>; pageInfo: object }> | undefined
}

const pagesOf = (first: number) => async (ids: ReadonlyArray<number>) =>
  (await store.firstPosts(ids, first + 1, "window")).map((posts) => ({
    nodes: posts.slice(0, first),
    pageInfo: { hasNextPage: posts.length > first }
  }))

const resolvers: Record<string, GraphQLFieldResolver<{ id: number; userId: number }, WithPages, { first: number }>> = {
  "Query.authors": () => store.allAuthors(),
  "Author.books": ({ id }, _, loaders) => (loaders.books ??= new DataLoader(store.booksByAuthor)).load(id),
  "Author.posts": ({ id }, { first }, loaders) => (loaders.posts ??= new DataLoader(pagesOf(first))).load(id),
  "Book.reviews": ({ id }, _, loaders) => (loaders.reviews ??= new DataLoader(store.reviewsByBook)).load(id),
  "Review.user": ({ userId }, _, loaders) => (loaders.users ??= new DataLoader(store.users)).load(userId)
}
for (const [coordinate, resolve] of Object.entries(resolvers)) {
  const [type, field] = coordinate.split(".")
  assertObjectType(schema.getType(type)).getFields()[field].resolve = resolve
}

export const prepare = ({ query }: Operation): Run => {
  const compiled = compileQuery(schema, parse(query))
  if (!isCompiledQuery(compiled)) throw new AggregateError(compiled.errors ?? [], "graphql-jit refused the query.")
  return async () => JSON.stringify(await compiled.query(undefined, new WithPages(), undefined))
}
