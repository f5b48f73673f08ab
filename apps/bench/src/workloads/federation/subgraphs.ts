// The process of the two subgraphs. It sends its parent the variables for the contenders, and ends with it.
import { Api } from "@sycorax/graphql-server"
import { Federation } from "@sycorax/graphql-server/federation"
import { NodeListener } from "@sycorax/graphql-server/node"
import { composeServices } from "@theguild/federation-composition"
import { Effect, Schema, Scope } from "effect"
import { parse } from "graphql"
import { Author, Book, Review, User } from "../../contenders/api.ts"
import { listen } from "../../contenders/http/listen.ts"
import { BooksByAuthor, ReviewsByBook, Users } from "../../contenders/sources.ts"
import { backend, takeTraffic } from "../backend.ts"
import { books } from "../data.ts"

const representation = { id: Schema.Int }
const BookKey = Schema.Struct(representation).annotate(Api.annotations({ name: "Book" }))
const UserKey = Schema.Struct(representation).annotate(
  Api.annotations({ name: "User", directives: [Federation.key({ fields: "id", resolvable: false })] })
)

const catalog = Api.merge(
  Api.query((field) => ({
    authors: field(Schema.Array(Author), {
      args: { first: Schema.Int },
      resolve: async ({ first }) => (await backend.allAuthors()).slice(0, first)
    })
  })),
  Api.extend(Author, (field) => ({
    books: field(Schema.Array(Book), { resolve: (author) => BooksByAuthor.get(author.id) })
  })),
  Federation.entity(Book, { key: "id", representation, resolve: ({ id }) => books[id] }),
  Federation.entity(User, { key: "id", representation, resolve: ({ id }) => Users.get(id) })
)

const reviews = Api.merge(
  Api.extend(BookKey, (field) => ({
    reviews: field(Schema.Array(Review), { resolve: (book) => ReviewsByBook.get(book.id) })
  })),
  Api.extend(Review, (field) => ({ user: field(UserKey, { resolve: (review) => ({ id: review.userId }) }) })),
  Federation.entity(BookKey, { key: "id", representation, resolve: (book) => book })
)

const serve = async (name: string, api: Api.Api) => {
  const subgraph = Federation.subgraph(api)
  const serving = NodeListener.serve(Api.interpreter(subgraph), { port: 0 })
  const { port } = await Effect.runPromise(Scope.provide(serving, Scope.makeUnsafe()))
  const typeDefs = parse(await Effect.runPromise(Api.render(subgraph)))
  return { name, url: `http://127.0.0.1:${port}/graphql`, typeDefs }
}

process.on("disconnect", () => process.exit())

const services = [await serve("catalog", catalog), await serve("reviews", reviews)]
const composed = composeServices(services)
if (composed.errors !== undefined) throw new AggregateError(composed.errors, "The subgraphs do not compose.")
const trafficPort = await listen((_, response) => response.end(JSON.stringify(takeTraffic())))

process.send?.({
  SUPERGRAPH: composed.supergraphSdl,
  CATALOG_URL: services[0].url,
  REVIEWS_URL: services[1].url,
  TRAFFIC_URL: `http://127.0.0.1:${trafficPort}`
})
