export interface Product {
  readonly id: number
  readonly sku: string
  readonly name: string
  readonly price: number
  readonly stock: number
  readonly listed: boolean
  readonly tags: ReadonlyArray<string>
  readonly size: { readonly width: number; readonly height: number }
}

export interface Author {
  readonly id: number
  readonly name: string
}

export interface Book {
  readonly id: number
  readonly title: string
  readonly authorId: number
}

export interface Review {
  readonly id: number
  readonly rating: number
  readonly text: string
  readonly bookId: number
  readonly userId: number
}

export interface User {
  readonly id: number
  readonly name: string
}

export type Entry = { readonly id: number; readonly userId: number } & (
  | { readonly __typename: "Post"; readonly title: string; readonly body: string }
  | { readonly __typename: "Photo"; readonly file: string; readonly width: number }
  | { readonly __typename: "Link"; readonly href: string }
)

export interface Item {
  readonly id: number
  readonly groupId: number
}

export interface Group {
  readonly id: number
  readonly name: string
}

/** A row's id is its index. */
const table = <Row>(length: number, row: (id: number) => Row): ReadonlyArray<Row> =>
  Array.from({ length }, (_, id) => row(id))

export const products = table<Product>(1000, (id) => ({
  id,
  sku: `SKU-${id}`,
  name: `Product ${id}`,
  price: id + 0.99,
  stock: id % 50,
  listed: id % 3 !== 0,
  tags: [`colour-${id % 7}`, `range-${id % 11}`, `maker-${id % 13}`],
  size: { width: 10 + (id % 20), height: 5 + (id % 30) }
}))

export const authors = table<Author>(100, (id) => ({ id, name: `Author ${id}` }))

export const books = table<Book>(1000, (id) => ({ id, title: `Book ${id}`, authorId: Math.floor(id / 10) }))

export const users = table<User>(500, (id) => ({ id, name: `User ${id}` }))

export const reviews = table<Review>(5000, (id) => ({
  id,
  rating: 1 + (id % 5),
  text: `Review ${id}`,
  bookId: Math.floor(id / 5),
  userId: (id * 7) % users.length
}))

export const groups = table<Group>(1000, (id) => ({ id, name: `Group ${id}` }))

export const items = table<Item>(10_000, (id) => ({ id, groupId: (id * 7) % groups.length }))

export const entries = table<Entry>(1000, (id) => {
  const userId = (id * 7) % users.length
  if (id % 3 === 0)
    return { __typename: "Post", id, userId, title: `Post ${id}`, body: `The body of post ${id}, at length.` }
  return id % 3 === 1
    ? { __typename: "Photo", id, userId, file: `photo-${id}.jpg`, width: 640 + id }
    : { __typename: "Link", id, userId, href: `/pages/${id}` }
})
