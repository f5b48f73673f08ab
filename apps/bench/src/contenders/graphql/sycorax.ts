import { execute } from "@sycorax/graphql-server/executor"
import { parse } from "graphql"
import type { Run } from "../../harness/Row.ts"
import { makeSchema, type Operation } from "../../workloads/schema.ts"
import { Authors, BooksByAuthor, ReviewsByBook, Users } from "../sources.ts"

export const name = "Sycorax"

const schema = makeSchema({
  author: (_, { id }) => Authors.get(id),
  books: (author) => BooksByAuthor.get(author.id),
  reviews: (book) => ReviewsByBook.get(book.id),
  user: (review) => Users.get(review.userId)
})

export const prepare = ({ query }: Operation): Run => {
  const document = parse(query)
  return () => execute({ schema, document })
}
