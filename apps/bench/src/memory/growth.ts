// Prints the time and the allocation of nested, for the number of authors in its argument.
import { DataSource } from "@sycorax/effect-query"
import { execute } from "@sycorax/graphql-server/executor"
import { assertObjectType, parse } from "graphql"
import { quantile } from "../harness/report.ts"
import { nested } from "../workloads/nested.ts"
import { makeSchema } from "../workloads/schema.ts"
import { liveHeap } from "./child.ts"

const size = Number(process.argv[2])
const table = <A>(length: number, row: (id: number) => A): Array<A> => Array.from({ length }, (_, id) => row(id))
const source = <A>(name: string, rows: ReadonlyArray<A>): DataSource.DataSource<number, A> =>
  DataSource.ordered({ name, load: async (ids: ReadonlyArray<number>) => ids.map((id) => rows[id]) })

const authors = table(size, (id) => ({ id, name: `Author ${id}` }))
const books = source(
  "Books",
  table(size, (author) => table(10, (n) => ({ id: 10 * author + n, title: `Book ${n}` })))
)
const review = (id: number): object => ({ id, rating: 3, text: `Review ${id}`, userId: (id * 7) % (5 * size) })
const reviews = source(
  "Reviews",
  table(10 * size, (book) => table(5, (n) => review(5 * book + n)))
)
const users = source(
  "Users",
  table(5 * size, (id) => ({ id, name: `User ${id}` }))
)

const schema = makeSchema({
  author: () => null,
  books: (author) => books.get(author.id),
  reviews: (book) => reviews.get(book.id),
  user: ({ userId }) => users.get(userId)
})
assertObjectType(schema.getType("Query")).getFields().authors.resolve = async () => authors
const document = parse(nested.query)

/** The mean of enough runs to cover 5,000 authors, so that collections are paid for at either size. */
const sample = async (): Promise<number> => {
  const start = performance.now()
  for (let done = 0; done < 5000; done += size)
    if ((await execute({ schema, document })).errors) throw new Error("It failed.")
  return ((performance.now() - start) * size) / 5000
}

const samples: Array<number> = []
for (let round = 0; round < 15; round++) samples.push(await sample())
const before = liveHeap()
await execute({ schema, document })
console.log(JSON.stringify({ millis: quantile(samples.slice(4), 0.5), bytes: process.memoryUsage().heapUsed - before }))
