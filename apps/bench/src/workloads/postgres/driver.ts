// How the peers and the floors read the database: prepared statements through `pg`, with no check of the rows.
import pg from "pg"
import { countCall } from "../backend.ts"
import type { Author, Book, Review, User } from "../data.ts"

type Ids = ReadonlyArray<number>

let pool: pg.Pool | undefined

const statement =
  <Row>(name: string, text: string) =>
  async (ids?: Ids, ...rest: Array<number>): Promise<Array<Row>> => {
    countCall(ids?.length ?? 0)
    pool ??= new pg.Pool({ connectionString: process.env["DATABASE_URL"] })
    return (await pool.query({ name, text, values: ids === undefined ? [] : [ids, ...rest] })).rows
  }

const grouped = <Row>(ids: Ids, rows: ReadonlyArray<Row>, parentOf: (row: Row) => number): Array<Array<Row>> => {
  const groups = new Map(ids.map((id) => [id, [] as Array<Row>]))
  for (const row of rows) groups.get(parentOf(row))!.push(row)
  return [...groups.values()]
}

const books = statement<Book>(
  "books",
  'SELECT id, title, author_id AS "authorId" FROM books WHERE author_id = ANY($1) ORDER BY id'
)
const reviews = statement<Review>(
  "reviews",
  'SELECT id, rating, text, book_id AS "bookId", user_id AS "userId" FROM reviews WHERE book_id = ANY($1) ORDER BY id'
)
const users = statement<User>("users", "SELECT id, name FROM users WHERE id = ANY($1)")
const postsByWindow = statement<Book>(
  "window",
  `SELECT id, title, author_id AS "authorId" FROM (
    SELECT *, row_number() OVER (PARTITION BY author_id ORDER BY id) AS n FROM posts WHERE author_id = ANY($1)
  ) p WHERE n <= $2 ORDER BY id`
)
const postsByLateral = statement<Book>(
  "lateral",
  `SELECT id, title, author_id AS "authorId" FROM unnest($1::int[]) k,
    LATERAL (SELECT * FROM posts WHERE author_id = k ORDER BY id LIMIT $2) p ORDER BY id`
)

type Read<A> = (ids: Ids) => Promise<Array<A>>

export const store: {
  readonly allAuthors: () => Promise<Array<Author>>
  readonly booksByAuthor: Read<Array<Book>>
  readonly reviewsByBook: Read<Array<Review>>
  readonly users: Read<User>
  readonly firstPosts: (ids: Ids, limit: number, by: "window" | "lateral") => Promise<Array<Array<Book>>>
} = {
  allAuthors: statement<Author>("authors", "SELECT id, name FROM authors ORDER BY id"),
  booksByAuthor: async (ids) => grouped(ids, await books(ids), (book) => book.authorId),
  reviewsByBook: async (ids) => grouped(ids, await reviews(ids), (review) => review.bookId),
  users: async (ids) => {
    const byId = new Map((await users(ids)).map((user) => [user.id, user]))
    return ids.map((id) => byId.get(id)!)
  },
  firstPosts: async (ids, limit, by) =>
    grouped(ids, await (by === "window" ? postsByWindow : postsByLateral)(ids, limit), (post) => post.authorId)
}
