import { backend } from "../workloads/backend.ts"
import { loaderResolvers } from "./loaders.ts"

const { author, books, reviews, user } = loaderResolvers

/** For the servers that build their schema themselves, with their own graphql. Its types are not ours. */
export const resolverMap = {
  Query: { hello: () => "world", authors: () => backend.allAuthors(), author },
  Author: { books },
  Book: { reviews },
  Review: { user }
} as unknown as Record<string, never>
