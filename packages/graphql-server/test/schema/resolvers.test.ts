import { DataSource, Query } from "@sycorax/effect-query"
import { Api } from "@sycorax/graphql-server"
import { Context, Effect, Option, Schema, SchemaGetter } from "effect"
import { expect, expectTypeOf, test } from "vitest"
import { run } from "./support.ts"

class Book extends Schema.Class<Book>("Book")({ id: Schema.Int }) {}
class Shelf extends Context.Service<Shelf, number>()("Shelf") {}
class Reader extends Context.Service<Reader, string>()("Reader") {}

const MaybeInt = Schema.OptionFromNullOr(Schema.Int)
const books = Api.query((field) => ({
  books: field(Schema.Array(Book), { resolve: () => [1, 2, 3].map((id) => new Book({ id })) })
}))

test("a resolver may return a value, a Query, an Effect or a Promise", async () => {
  const api = Api.query((field) => ({
    value: field(MaybeInt, { resolve: () => Option.some(1) }),
    query: field(MaybeInt, { resolve: () => Query.succeed(Option.some(2)) }),
    effect: field(MaybeInt, { resolve: () => Effect.as(Effect.yieldNow, Option.some(3)) }),
    promise: field(MaybeInt, { resolve: async () => Option.some(4) })
  }))
  expect(await run(api, "{ value query effect promise }")).toEqual({
    data: { value: 1, query: 2, effect: 3, promise: 4 }
  })
})

test("a column decodes its arguments once and loads in one batch", async () => {
  let decodings = 0
  const batches: Array<ReadonlyArray<number>> = []
  const Rows = DataSource.byKey({
    name: "Rows",
    load: (ids: ReadonlyArray<number>) => Effect.sync(() => (batches.push(ids), ids.slice(0, 2))),
    key: (id) => id
  })
  const plus = Schema.Int.check(Schema.makeFilter(() => ++decodings > 0))
  const rows = Api.extend(Book, (field) => ({
    row: field(MaybeInt, { args: { plus }, resolve: (book, { plus }) => Rows.find(book.id + plus) })
  }))
  expect(await run(Api.merge(books, rows), "{ books { row(plus: 10) } }")).toEqual({
    data: { books: [{ row: 11 }, { row: 12 }, { row: null }] }
  })
  expect({ decodings, batches }).toEqual({ decodings: 1, batches: [[11, 12, 13]] })
})

test("a resolver that throws for one parent spares the rest of its column", async () => {
  const half = Api.extend(Book, (field) => ({
    divide: field(Schema.NullOr(Schema.Int), {
      args: { n: Schema.Int },
      resolve: (book, { n }) => Number(BigInt(n) / BigInt(book.id - 2))
    })
  }))
  const { data, errors } = await run(Api.merge(books, half), "{ books { divide(n: 4) } }")
  expect(data).toEqual({ books: [{ divide: -4 }, { divide: null }, { divide: 4 }] })
  expect(errors).toHaveLength(1)
})

test("the services of resolvers and of argument Schemas add up, without QueryRun", async () => {
  const OnShelf = Schema.Int.pipe(
    Schema.decode({
      decode: SchemaGetter.transformEffect((n: number) => Shelf.useSync((shelf) => shelf + n)),
      encode: SchemaGetter.passthrough()
    })
  )
  const api = Api.merge(
    books,
    Api.extend(Book, (field) => ({
      place: field(Schema.Int, { args: { n: OnShelf }, resolve: async (book, { n }) => book.id + n }),
      reader: field(Schema.String, { resolve: () => Query.map(Reader, (name) => name.toUpperCase()) })
    }))
  )
  expectTypeOf(books).toEqualTypeOf<Api.Api<never>>()
  expectTypeOf(api).toEqualTypeOf<Api.Api<Shelf | Reader>>()

  const response = await Api.interpreter(api).pipe(
    Effect.flatMap((interpreter) => interpreter.execute({ query: "{ books { place(n: 10) reader } }" })),
    Effect.provideService(Shelf, 100),
    Effect.provideService(Reader, "ada"),
    Effect.runPromise
  )
  expect(response).toEqual({ data: { books: [111, 112, 113].map((place) => ({ place, reader: "ADA" })) } })
})

test("the type checker holds a resolver to its field", () => {
  const api = Api.query((field) => ({
    literal: field(Schema.Literals(["a", "b"]), { resolve: () => Effect.succeed("a") }),
    branches: field(Schema.Int, {
      args: { flag: Schema.Boolean },
      resolve: ({ flag }) => (flag ? Shelf.useSync((n) => n) : Reader.useSync((name) => name.length))
    }),
    generator: field(Schema.Int, {
      args: { n: Schema.Int },
      resolve: Effect.fnUntraced(function* ({ n }) {
        return n + (yield* Shelf)
      })
    })
  }))
  expectTypeOf(api).toEqualTypeOf<Api.Api<Shelf | Reader>>()

  Api.query((field) => ({
    // @ts-expect-error the result is not an integer
    wrong: field(Schema.Int, { resolve: () => Effect.succeed("one") }),
    // @ts-expect-error there is no such argument
    misspelt: field(Schema.Int, { args: { id: Schema.Int }, resolve: ({ di }) => di })
  }))
})
