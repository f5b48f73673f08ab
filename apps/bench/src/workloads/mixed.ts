import { backend } from "./backend.ts"
import type { Entry } from "./data.ts"
import { type Operation, score } from "./schema.ts"

const own = (entry: Entry): object => {
  if (entry.__typename === "Post") return { title: entry.title, excerpt: entry.body.slice(0, 12) }
  return entry.__typename === "Photo" ? { width: entry.width, url: `/64/${entry.file}` } : { href: entry.href }
}

/** 1,000 members of a union, with fragments, arguments, one batch, and an error in one of a hundred. */
export const mixed: Operation = {
  query: `
    { feed { __typename ...Common ... on Post { title excerpt(length: 12) } ... on Photo { width url(size: 64) } ... on Link { href } } }
    fragment Common on Shared { id score user { id name } }`,
  async byHand() {
    const entries = await backend.allEntries()
    const positions = new Map<number, number>()
    for (const { userId } of entries) if (!positions.has(userId)) positions.set(userId, positions.size)
    const users = await backend.users([...positions.keys()])
    const errors: Array<object> = []
    const scoreAt = (index: number): number | null => {
      try {
        return score(entries[index])
      } catch (error) {
        errors.push({ message: (error as Error).message, path: ["feed", index, "score"] })
        return null
      }
    }
    const feed = entries.map((entry, index) => {
      const { id, name } = users[positions.get(entry.userId)!]
      return { __typename: entry.__typename, id: entry.id, score: scoreAt(index), user: { id, name }, ...own(entry) }
    })
    return { errors, data: { feed } }
  }
}
