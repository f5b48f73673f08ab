import { request } from "node:http"
import type { Operation } from "../schema.ts"

interface Key {
  readonly id: number
}

const post = <Data>(url: string, query: string, variables?: object): Promise<Data> =>
  new Promise((resolve, reject) => {
    request(url, { method: "POST", headers: { "content-type": "application/json" } }, (response) => {
      const chunks: Array<Buffer> = []
      response.on("data", (chunk: Buffer) => chunks.push(chunk)).on("error", reject)
      response.on("end", () => resolve(JSON.parse(Buffer.concat(chunks).toString()).data))
    })
      .on("error", reject)
      .end(JSON.stringify({ query, variables }))
  })

/** Adds a subgraph's fields to objects that have a key, and gives those objects. */
const join = async <Fields>(url: string, type: string, fields: string, keys: Array<Key>): Promise<Array<Fields>> => {
  const query = `query ($keys: [_Any!]!) { found: _entities(representations: $keys) { ... on ${type} { ${fields} } } }`
  const { found } = await post<{ found: Array<Fields> }>(url, query, {
    keys: keys.map(({ id }) => ({ __typename: type, id }))
  })
  return keys.map((key, position) => Object.assign(key, found[position]))
}

const byHand = async (): Promise<object> => {
  const [catalog, reviews] = [process.env.CATALOG_URL!, process.env.REVIEWS_URL!]
  const data = await post<{ authors: Array<{ books: Array<Key> }> }>(
    catalog,
    "{ authors(first: 5) { id name books { id title } } }"
  )
  const books = await join<{ reviews: Array<{ user: Key }> }>(
    reviews,
    "Book",
    "reviews { id rating text user { id } }",
    data.authors.flatMap((author) => author.books)
  )
  const users = books.flatMap((book) => book.reviews.map((review) => review.user))
  await join(catalog, "User", "name", users)
  return { data }
}

/** 5 authors and their 50 books from one subgraph, 250 reviews from the other, and their users from the first. */
export const federated: Operation = {
  query: "{ authors(first: 5) { id name books { id title reviews { id rating text user { id name } } } } }",
  byHand
}
