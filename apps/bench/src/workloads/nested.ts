import { backend } from "./backend.ts"
import type { Operation } from "./schema.ts"

type Store = Pick<typeof backend, "allAuthors" | "booksByAuthor" | "reviewsByBook" | "users">

export const nestedByHand = async (store: Store): Promise<object> => {
  const authors = await store.allAuthors()
  const booksByAuthor = await store.booksByAuthor(authors.map((author) => author.id))

  const bookIds: Array<number> = []
  for (const books of booksByAuthor) for (const book of books) bookIds.push(book.id)
  const reviewsByBook = await store.reviewsByBook(bookIds)

  const userPositions = new Map<number, number>()
  for (const reviews of reviewsByBook) {
    for (const { userId } of reviews) if (!userPositions.has(userId)) userPositions.set(userId, userPositions.size)
  }
  const users = await store.users([...userPositions.keys()])

  let bookPosition = 0
  const rows = authors.map(({ id, name }, authorPosition) => ({
    id,
    name,
    books: booksByAuthor[authorPosition].map(({ id, title }) => ({
      id,
      title,
      reviews: reviewsByBook[bookPosition++].map(({ id, rating, text, userId }) => {
        const user = users[userPositions.get(userId)!]
        return { id, rating, text, user: { id: user.id, name: user.name } }
      })
    }))
  }))
  return { data: { authors: rows } }
}

/** 100 authors, 10 books each, 5 reviews each, one of 500 users each: the root call and three batches. */
export const nested: Operation = {
  query: "{ authors { id name books { id title reviews { id rating text user { id name } } } } }",
  byHand: () => nestedByHand(backend)
}
