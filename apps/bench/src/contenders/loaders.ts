import DataLoader from "dataloader"
import { backend } from "../workloads/backend.ts"
import type { Author, Book, Review, User } from "../workloads/data.ts"
import type { Resolvers } from "../workloads/schema.ts"

/** The loaders of one request. Each is made on first use, so a request pays only for those it needs. */
export class Loaders {
  authors: DataLoader<number, Author> | undefined
  books: DataLoader<number, ReadonlyArray<Book>> | undefined
  reviews: DataLoader<number, ReadonlyArray<Review>> | undefined
  users: DataLoader<number, User> | undefined
}

export const loaderResolvers: Resolvers<Loaders> = {
  author: (_, { id }, loaders) => (loaders.authors ??= new DataLoader(backend.authors)).load(id),
  books: (author, _, loaders) => (loaders.books ??= new DataLoader(backend.booksByAuthor)).load(author.id),
  reviews: (book, _, loaders) => (loaders.reviews ??= new DataLoader(backend.reviewsByBook)).load(book.id),
  user: (review, _, loaders) => (loaders.users ??= new DataLoader(backend.users)).load(review.userId)
}
