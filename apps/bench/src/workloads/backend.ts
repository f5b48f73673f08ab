// The in-memory store that all contenders share. It answers by position, the form that a DataLoader
// needs, so that no contender has to sort or group.
import * as data from "./data.ts"

export interface Traffic {
  readonly calls: number
  readonly keys: number
}

export type BatchLoad<A> = (ids: ReadonlyArray<number>) => Promise<ReadonlyArray<A>>

let calls = 0
let keys = 0

/** The traffic since the last call. */
export const takeTraffic = (): Traffic => {
  const traffic = { calls, keys }
  calls = keys = 0
  return traffic
}

/** Counts a call to another backend. */
export const countCall = (keyCount: number): void => {
  calls++
  keys += keyCount
}

const all =
  <A>(rows: ReadonlyArray<A>): (() => Promise<ReadonlyArray<A>>) =>
  async () => {
    calls++
    return rows
  }

const byIndex =
  <A>(rows: ReadonlyArray<A>): BatchLoad<A> =>
  async (ids) => {
    calls++
    keys += ids.length
    return ids.map((id) => rows[id])
  }

const byParent = <A>(rows: ReadonlyArray<A>, parentId: (row: A) => number): BatchLoad<ReadonlyArray<A>> => {
  const children: Array<Array<A>> = []
  for (const row of rows) (children[parentId(row)] ??= []).push(row)
  return byIndex(children)
}

export const backend = {
  allProducts: all(data.products),
  allEntries: all(data.entries),
  allAuthors: all(data.authors),
  authors: byIndex(data.authors),
  booksByAuthor: byParent(data.books, (book) => book.authorId),
  reviewsByBook: byParent(data.reviews, (review) => review.bookId),
  users: byIndex(data.users),
  items: byIndex(data.items),
  groups: byIndex(data.groups)
}
