import { backend } from "./backend.ts"
import type { Operation } from "./schema.ts"

/** One author and 10 books: two batches, where the fixed cost of a request shows. */
export const small: Operation = {
  query: "{ author(id: 7) { id name books { id title } } }",
  async byHand() {
    const [{ id, name }] = await backend.authors([7])
    const [books] = await backend.booksByAuthor([id])
    return { data: { author: { id, name, books: books.map(({ id, title }) => ({ id, title })) } } }
  }
}
