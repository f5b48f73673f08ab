import {
  execute,
  type FieldPlanResolver,
  get,
  loadMany,
  loadOne,
  makeGrafastSchema,
  parse,
  sideEffect
} from "@sycorax/bench-peers/grafast"
import type { Run } from "../../harness/Row.ts"
import { backend } from "../../workloads/backend.ts"
import { type Operation, sdl } from "../../workloads/schema.ts"

export const name = "Grafast"

// A root list is a side effect, or Grafast would load it once, while it plans.
const plans: Record<string, Record<string, FieldPlanResolver>> = {
  Query: {
    products: () => sideEffect(null, backend.allProducts),
    authors: () => sideEffect(null, backend.allAuthors),
    author: (_, args) => loadOne(args.getRaw("id"), backend.authors)
  },
  Author: { books: (author) => loadMany(get(author, "id"), backend.booksByAuthor) },
  Book: { reviews: (book) => loadMany(get(book, "id"), backend.reviewsByBook) },
  Review: { user: (review) => loadOne(get(review, "userId"), backend.users) }
}

const objects = Object.fromEntries(Object.entries(plans).map(([type, fields]) => [type, { plans: fields }]))
const schema = makeGrafastSchema({ typeDefs: sdl, objects })

export const prepare = ({ query }: Operation): Run => {
  const document = parse(query)
  return () => execute({ schema, document, contextValue: {} })
}
