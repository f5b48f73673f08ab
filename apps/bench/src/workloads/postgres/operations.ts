import { nested, nestedByHand } from "../nested.ts"
import type { Operation } from "../schema.ts"
import { store } from "./driver.ts"

/** The nested workload, from the database to JSON text. */
export const nestedFromTables: Operation = {
  query: nested.query,
  byHand: async () => JSON.stringify(await nestedByHand(store))
}

/** 100 authors, with the first 10 of 1,000 posts each. */
export const pages: Operation = {
  query: "{ authors { id posts(first: 10) { nodes { id title } pageInfo { hasNextPage } } } }",
  async byHand() {
    const ids = (await store.allAuthors()).map(({ id }) => id)
    const authors = (await store.firstPosts(ids, 11, "lateral")).map((posts, index) => ({
      id: ids[index],
      posts: {
        nodes: posts.slice(0, 10).map(({ id, title }) => ({ id, title })),
        pageInfo: { hasNextPage: posts.length > 10 }
      }
    }))
    return JSON.stringify({ data: { authors } })
  }
}
