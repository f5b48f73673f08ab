import { Api } from "@sycorax/graphql-server"
import { Context, Effect, Layer, Logger, Redacted, Schema } from "effect"
import { HttpServerRequest } from "effect/http"
import {
  HttpApi,
  HttpApiBuilder,
  HttpApiEndpoint,
  HttpApiGroup,
  HttpApiMiddleware,
  HttpApiSecurity
} from "effect/http-api"
import { expect, test } from "vitest"
import { faults, sdl } from "./support.ts"

class Book extends Schema.Class<Book>("Book")({
  id: Schema.Int,
  title: Schema.String,
  price: Schema.Number,
  at: Schema.Date
}) {}
class NewBook extends Schema.Class<NewBook>("NewBook")({ title: Schema.NonEmptyString }) {}
class Gone extends Schema.TaggedError<Gone>()("Gone", { id: Schema.Int }, { httpApiStatus: 404 }) {}
class Denied extends Schema.TaggedError<Denied>()("Denied", {}, { httpApiStatus: 401 }) {}
class User extends Context.Service<User, string>()("User") {}
class Auth extends HttpApiMiddleware.Service<Auth, { provides: User }>()("Auth", {
  error: Denied,
  security: { bearer: HttpApiSecurity.bearer }
}) {}

const limit = Schema.Int.pipe(Schema.withDecodingDefault(Effect.succeed(7)))
const http = HttpApi.make("Shop").add(
  HttpApiGroup.make("books").add(
    HttpApiEndpoint.get("one", "/books/:id", { params: { id: Schema.Int }, success: Book, error: Gone }),
    HttpApiEndpoint.get("search", "/books/full-text", {
      query: { words: Schema.Array(Schema.String), limit },
      headers: { "x-shop": Schema.optionalKey(Schema.String) },
      success: Schema.String
    }),
    HttpApiEndpoint.post("add", "/books/add", { payload: NewBook, success: Book }).middleware(Auth),
    HttpApiEndpoint.delete("remove", "/books/:id", { params: { id: Schema.Int } }),
    HttpApiEndpoint.get("all", "/books", { success: Schema.Array(Book) })
  )
)

const book = (title: string) => new Book({ id: 1, title, price: 1.5, at: new Date(0) })
const handlers = HttpApiBuilder.group(http, "books", (on) =>
  on
    .handle("one", ({ params: { id } }) => (id === 1 ? Effect.succeed(book("One")) : Effect.fail(new Gone({ id }))))
    .handle("search", ({ query, headers }) => Effect.succeed(JSON.stringify([query, headers])))
    .handle("add", ({ payload }) => User.useSync((user) => book(`${payload.title} by ${user}`)))
    .handle("remove", () => Effect.void)
    .handle("all", () => Effect.die("password"))
).pipe(
  Layer.provide(
    Layer.succeed(Auth, {
      bearer: (next, { credential }) =>
        Redacted.value(credential)
          ? Effect.provideService(next, User, Redacted.value(credential))
          : Effect.fail(new Denied())
    })
  )
)

const names = { "books.all": "allBooks" }
const withApi = (options, use) =>
  Effect.flatMap(Api.fromHttpApi(http, options), use).pipe(
    Effect.provide([handlers, Logger.layer([])]),
    Effect.scoped,
    Effect.runPromise
  )
const run = (query: string, headers = {}) =>
  withApi({ names }, (api) =>
    Effect.flatMap(Api.interpreter(api), (interpreter) => interpreter.execute({ query })).pipe(
      Effect.provideService(
        HttpServerRequest.HttpServerRequest,
        HttpServerRequest.fromWeb(new Request("http://localhost/graphql", { headers }))
      )
    )
  )

test("GET endpoints are queries and the rest mutations, named by their fixed segments", async () => {
  const text = await withApi({ names }, (api) => Effect.succeed(sdl(api)))
  expect(text).toContain(
    "type Query { books(id: Int!): Book! booksFullText(words: [String!]!, limit: Int, xShop: String): String! allBooks: [Book!]! }"
  )
  expect(text).toContain("type Mutation { booksAdd(input: NewBookInput!): Book! books(id: Int!): Boolean! }")
  expect(text).toContain("type Book { id: Int! title: String! price: Float! at: DateTime! }")
})

test("parameters and headers are arguments, and stay text", async () => {
  const { data } = await run(`{ books(id: 1) { title at } booksFullText(words: ["a&b=c", "/é"], xShop: "s") }`)
  expect([data.books, JSON.parse(data.booksFullText)]).toEqual([
    { title: "One", at: "1970-01-01T00:00:00.000Z" },
    [{ words: ["a&b=c", "/é"], limit: 7 }, { "x-shop": "s" }]
  ])
})

test("middleware runs, with the headers of the GraphQL request", async () => {
  const add = `mutation { booksAdd(input: { title: "T" }) { title } books(id: 1) }`
  expect(await run(add, { authorization: "Bearer u", "content-type": "application/graphql" })).toEqual({
    data: { booksAdd: { title: "T by u" }, books: true }
  })
  expect((await run(add)).errors[0].extensions).toEqual({ code: "Denied" })
})

test("declared errors reach the client, and defects do not", async () => {
  expect((await run(`{ books(id: 2) { id } }`)).errors[0].extensions).toEqual({ code: "Gone", id: 2 })
  expect((await run(`{ allBooks { id } }`)).errors[0].message).toBe("Internal server error.")
})

test("two endpoints with one name, and an option for no endpoint, are faults", async () => {
  expect(await withApi({ exclude: ["books.nothing"] }, (api) => Effect.succeed(faults(api)))).toEqual({
    "Query.books": expect.stringContaining('"books.one" and "books.all"'),
    "books.nothing": expect.stringContaining("there is none")
  })
})
