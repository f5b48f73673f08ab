// The nested workload through `Api` and the interpreter, with the three resolvers written in each of the usual ways.
import { Query, type QueryRun } from "@sycorax/effect-query"
import { Api } from "@sycorax/graphql-server"
import { Context, Effect, identity, Schema } from "effect"
import type { Contender } from "../harness/Row.ts"
import { backend, type BatchLoad } from "../workloads/backend.ts"
import type { Operation } from "../workloads/schema.ts"
import { Author, Book, Review, roots, User } from "./api.ts"
import { BooksByAuthor, ReviewsByBook, Users } from "./sources.ts"

const repo = { books: BooksByAuthor.get, reviews: ReviewsByBook.get, user: Users.get }

class Repo extends Context.Service<Repo, typeof repo>()("Repo") {}
class Store extends Context.Service<Store, typeof backend>()("Store") {}

type Resolvers<Of> = { readonly [Name in keyof typeof repo]: Of }
type Parent = { readonly id: number; readonly userId?: number }
type Resolve = (parent: Required<Parent>) => Effect.Effect<unknown, unknown, Repo | QueryRun>

const contender = (name: string, api: Api.Api<Repo | Store>): Contender<Operation> => ({
  name: `Sycorax, ${name}`,
  prepare: ({ query }) => {
    const { execute } = Effect.runSync(Api.interpreter(api))
    const run = Effect.runPromiseWith(Context.add(Context.make(Repo, repo), Store, backend))
    return () => run(execute({ query }))
  }
})

/** The harness checks the results, so the resolvers share one loose type. */
const each = (name: string, { books, reviews, user }: Resolvers<Resolve>): Contender<Operation> =>
  contender(
    name,
    Api.merge(
      roots,
      Api.extend(Author, (field) => ({ books: field(Schema.Array(Book), { resolve: books as never }) })),
      Api.extend(Book, (field) => ({ reviews: field(Schema.Array(Review), { resolve: reviews as never }) })),
      Api.extend(Review, (field) => ({ user: field(User, { resolve: user as never }) }))
    ) as Api.Api<Repo>
  )

export const get = (): Contender<Operation> =>
  each("get", {
    books: (author) => BooksByAuthor.get(author.id),
    reviews: (book) => ReviewsByBook.get(book.id),
    user: (review) => Users.get(review.userId)
  })

export const queryFn = (): Contender<Operation> =>
  each("Query.fn", {
    books: Query.fn(function* (author) {
      return yield* BooksByAuthor.get(author.id)
    }),
    reviews: Query.fn(function* (book) {
      return yield* ReviewsByBook.get(book.id)
    }),
    user: Query.fn(function* (review) {
      return yield* Users.get(review.userId)
    })
  })

export const service = (): Contender<Operation> =>
  each("a service", {
    books: (author) => Repo.use((found) => found.books(author.id)),
    reviews: (book) => Repo.use((found) => found.reviews(book.id)),
    user: (review) => Repo.use((found) => found.user(review.userId))
  })

export const effectMap = (): Contender<Operation> =>
  each("Effect.map", {
    books: (author) => Effect.map(BooksByAuthor.get(author.id), identity),
    reviews: (book) => Effect.map(ReviewsByBook.get(book.id), identity),
    user: (review) => Effect.map(Users.get(review.userId), identity)
  })

const bodies = {
  *books(author: Required<Parent>) {
    return yield* (yield* Repo).books(author.id)
  },
  *reviews(book: Required<Parent>) {
    return yield* (yield* Repo).reviews(book.id)
  },
  *user(review: Required<Parent>) {
    return yield* (yield* Repo).user(review.userId)
  }
}

export const fnUntraced = (): Contender<Operation> =>
  each("Effect.fnUntraced", {
    books: Effect.fnUntraced(bodies.books),
    reviews: Effect.fnUntraced(bodies.reviews),
    user: Effect.fnUntraced(bodies.user)
  })

export const fnTraced = (): Contender<Operation> =>
  each('Effect.fn("name")', {
    books: Effect.fn("Author.books")(bodies.books),
    reviews: Effect.fn("Book.reviews")(bodies.reviews),
    user: Effect.fn("Review.user")(bodies.user)
  })

export const gen = (): Contender<Operation> =>
  each("Effect.gen", {
    books: (author) =>
      Effect.gen(function* () {
        return yield* (yield* Repo).books(author.id)
      }),
    reviews: (book) =>
      Effect.gen(function* () {
        return yield* (yield* Repo).reviews(book.id)
      }),
    user: (review) =>
      Effect.gen(function* () {
        return yield* (yield* Repo).user(review.userId)
      })
  })

/** The peers ask for each key once, so this does too. */
const loadDistinct = <A>(load: BatchLoad<A>, ids: ReadonlyArray<number>): Effect.Effect<Array<A>> =>
  Effect.promise(async () => {
    const positions = new Map<number, number>()
    for (const id of ids) if (!positions.has(id)) positions.set(id, positions.size)
    const rows = await load([...positions.keys()])
    return ids.map((id) => rows[positions.get(id)!])
  })

export const resolveAll = (): Contender<Operation> =>
  contender(
    "resolveAll",
    Api.merge(
      roots,
      Api.extend(Author, (field) => ({
        books: field(Schema.Array(Book), {
          resolveAll: Effect.fn("Author.books")(function* (authors) {
            return yield* loadDistinct(
              (yield* Store).booksByAuthor,
              authors.map(({ id }) => id)
            )
          })
        })
      })),
      Api.extend(Book, (field) => ({
        reviews: field(Schema.Array(Review), {
          resolveAll: Effect.fn("Book.reviews")(function* (books) {
            return yield* loadDistinct(
              (yield* Store).reviewsByBook,
              books.map(({ id }) => id)
            )
          })
        })
      })),
      Api.extend(Review, (field) => ({
        user: field(User, {
          resolveAll: Effect.fn("Review.user")(function* (reviews) {
            return yield* loadDistinct(
              (yield* Store).users,
              reviews.map(({ userId }) => userId)
            )
          })
        })
      }))
    )
  )
