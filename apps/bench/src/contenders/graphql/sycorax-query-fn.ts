import { Query } from "@sycorax/effect-query"
import { execute } from "@sycorax/graphql-server/executor"
import { parse } from "graphql"
import type { Run } from "../../harness/Row.ts"
import type { Author, Book, Review } from "../../workloads/data.ts"
import { makeSchema, type Operation } from "../../workloads/schema.ts"
import { Authors, BooksByAuthor, ReviewsByBook, Users } from "../sources.ts"

export const name = "Sycorax, Query.fn"

const schema = makeSchema({
  author: Query.fn(function* (_: unknown, { id }: { readonly id: number }) {
    return yield* Authors.get(id)
  }),
  books: Query.fn(function* (author: Author) {
    return yield* BooksByAuthor.get(author.id)
  }),
  reviews: Query.fn(function* (book: Book) {
    return yield* ReviewsByBook.get(book.id)
  }),
  user: Query.fn(function* (review: Pick<Review, "userId">) {
    return yield* Users.get(review.userId)
  })
})

export const prepare = ({ query }: Operation): Run => {
  const document = parse(query)
  return () => execute({ schema, document })
}
