import { execute } from "@sycorax/graphql-server/executor"
import { Effect } from "effect"
import { parse } from "graphql"
import type { Run } from "../../harness/Row.ts"
import type { Author, Book, Review } from "../../workloads/data.ts"
import { makeSchema, type Operation } from "../../workloads/schema.ts"
import { Authors, BooksByAuthor, ReviewsByBook, Users } from "../sources.ts"

export const name = "Sycorax, Effect.fnUntraced"

const schema = makeSchema({
  author: Effect.fnUntraced(function* (_: unknown, { id }: { readonly id: number }) {
    return yield* Authors.get(id)
  }),
  books: Effect.fnUntraced(function* (author: Author) {
    return yield* BooksByAuthor.get(author.id)
  }),
  reviews: Effect.fnUntraced(function* (book: Book) {
    return yield* ReviewsByBook.get(book.id)
  }),
  user: Effect.fnUntraced(function* (review: Pick<Review, "userId">) {
    return yield* Users.get(review.userId)
  })
})

export const prepare = ({ query }: Operation): Run => {
  const document = parse(query)
  return () => execute({ schema, document })
}
