/** Two small subgraphs that share the entity `Book`. */
import { Api } from "@sycorax/graphql-server"
import { GraphQLError } from "graphql"

export const books = (extra = "", resolvers = {}) =>
  Api.fromSDL(
    `type Query { books(first: Int = 3): [Book!]!  greeting: String }
     type Mutation { add(title: String!): Book }
     type Book @key(fields: "id") { id: ID!  title: String } ${extra}`,
    {
      Query: {
        books: (_, { first }) =>
          Array.from({ length: first }, (_, i) => ({ id: `${i + 1}`, title: `Volume ${i + 1}` })),
        greeting: () => "Ahoy"
      },
      Mutation: { add: (_, { title }) => ({ id: "9", title }) },
      ...resolvers
    }
  )

export const ratings = (Book = {}, extra = "") =>
  Api.fromSDL(`type Query { top: Int }  type Book @key(fields: "id") { id: ID!  rating: Int } ${extra}`, {
    Query: { top: () => 5 },
    Book: { rating: ({ id }) => Number(id), ...Book }
  })

export const refuse = (code) => new GraphQLError("No rating.", { extensions: { code, stacktrace: ["at /srv/app.js"] } })
export const unavailable = {
  message: "The service behind this field is unavailable.",
  extensions: { code: "SERVICE_UNAVAILABLE" }
}
