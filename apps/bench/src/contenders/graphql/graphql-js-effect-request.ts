import { Effect } from "effect"
import { execute, parse } from "graphql"
import type { Run } from "../../harness/Row.ts"
import { backend } from "../../workloads/backend.ts"
import { makeSchema, type Operation } from "../../workloads/schema.ts"
import { requestFrom } from "../requests.ts"

export const name = "graphql-js + Effect.request"

const getAuthor = requestFrom(backend.authors)
const getBooks = requestFrom(backend.booksByAuthor)
const getReviews = requestFrom(backend.reviewsByBook)
const getUser = requestFrom(backend.users)

const schema = makeSchema({
  author: (_, { id }) => Effect.runPromise(getAuthor(id)),
  books: (author) => Effect.runPromise(getBooks(author.id)),
  reviews: (book) => Effect.runPromise(getReviews(book.id)),
  user: (review) => Effect.runPromise(getUser(review.userId))
})

export const prepare = ({ query }: Operation): Run => {
  const document = parse(query)
  return () => execute({ schema, document })
}
