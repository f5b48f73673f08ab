import { DataSource } from "@sycorax/effect-query"
import { Api, type Interpreter, PromiseInterpreter, Relay } from "@sycorax/graphql-server"
import { Context, Effect, Exit, Layer, Schema, Stream } from "effect"
import { expectTypeOf } from "vitest"

class Db extends Context.Service<Db, { readonly db: true }>()("Db") {}
class User extends Context.Service<User, string>()("User") {}
class Book extends Schema.Class<Book>("Book")({ id: Schema.Int, title: Schema.String }) {}
const Books = DataSource.byKey({
  name: "Books",
  load: (_ids: ReadonlyArray<number>) => Db.useSync((): Array<Book> => []),
  key: (book) => book.id
})

const books = Api.query((field) => ({
  book: field(Schema.OptionFromNullOr(Book), {
    args: { id: Schema.Int, word: Schema.optionalKey(Schema.String) },
    resolve: (args) => {
      expectTypeOf(args).toEqualTypeOf<{ readonly id: number; readonly word?: string }>()
      return Books.find(args.id)
    }
  }),
  page: field(Relay.connection(Book), { args: Relay.args, resolve: (args) => Relay.fromArray<Book>([], args) }),
  streamed: field(Schema.Array(Book), { resolve: () => Stream.mapEffect(Stream.make(1), Books.get) })
}))
const plain = Api.extend(Book, (field) => ({
  loud: field(Schema.String, { resolve: (book) => book.title.toUpperCase() })
}))
const mine = Api.extend(Book, (field) => ({
  owner: field(Schema.String, { services: [User], resolve: async (_book, _args, { get }) => get(User) })
}))
const events = Api.subscription((field) => ({
  user: field(Schema.String, { resolve: () => Effect.as(Effect.scope, Stream.fromEffect(User)) })
}))

expectTypeOf(books).toEqualTypeOf<Api.Api<Db>>()
expectTypeOf(plain).toEqualTypeOf<Api.Api<never>>()
expectTypeOf(events).toEqualTypeOf<Api.Api<User>>()
expectTypeOf(Api.merge(books, plain, mine).pipe(Api.exclude([]))).toEqualTypeOf<Api.Api<Db | User>>()
expectTypeOf(Api.fromSDL("", { Query: { a: (_, { id }: { id: number }) => Books.get(id), b: () => 1 } })).toEqualTypeOf<
  Api.Api<Db>
>()
expectTypeOf(
  Relay.nodes([Relay.nodeType(Book, { key: Schema.Int, keyOf: (book) => book.id, find: Books.find })])
).toEqualTypeOf<Api.Api<Db>>()
expectTypeOf(Effect.runSync(Api.interpreter(plain))).toEqualTypeOf<Interpreter<never>>()

Api.query((field) => ({
  // @ts-expect-error the result is of another type
  wrong: field(Schema.Int, { resolve: () => "one" }),
  // @ts-expect-error so is this one, inside a query
  nested: field(Schema.String, { resolve: () => Books.get(1) }),
  // @ts-expect-error the argument is misspelt
  misspelt: field(Schema.Int, { args: { count: Schema.Int }, resolve: ({ cuont }) => cuont }),
  // @ts-expect-error the service is not declared
  undeclared: field(Schema.String, { resolve: async (_, { get }) => get(User) }),
  // @ts-expect-error nor is the one that this query needs
  running: field(Book, { resolve: (_, { run }) => run(Books.get(1)) })
}))

// @ts-expect-error Db is missing
Effect.runPromise(Effect.flatMap(Api.interpreter(books), (interpreter) => interpreter.execute({ query: "" })))

const promised = await PromiseInterpreter.make(Api.merge(books, mine), Layer.succeed(Db, { db: true }))
await promised.execute({ query: "" }, { services: Context.make(User, "u") })
// @ts-expect-error User is missing
await promised.execute({ query: "" })

// An untyped result needs no services.
const untyped = Api.query((field) => ({
  value: field(Schema.String, { resolve: () => JSON.parse("1") }),
  promise: field(Schema.String, { resolve: async () => JSON.parse("1") }),
  effect: field(Schema.String, { resolve: () => Effect.succeed(JSON.parse("1")) })
}))
expectTypeOf(untyped).toEqualTypeOf<Api.Api<never>>()

const rated = Api.extend(Book, (field) => ({
  rating: field(Schema.Finite, {
    args: { since: Schema.Int },
    resolveAll: Effect.fn("rating")(function* (all, args) {
      expectTypeOf([all, args] as const).toEqualTypeOf<readonly [ReadonlyArray<Book>, { readonly since: number }]>()
      yield* Db
      return all.map(({ id }) => (id > 0 ? id : Exit.fail("unrated")))
    })
  })
}))
expectTypeOf(rated).toEqualTypeOf<Api.Api<Db>>()

Api.extend(Book, (field) => ({
  // @ts-expect-error the results are of another type
  wrong: field(Schema.Int, { resolveAll: (all) => all.map(({ title }) => title) }),
  // @ts-expect-error there must be one for each parent
  single: field(Schema.Int, { resolveAll: () => 1 }),
  // @ts-expect-error a field has one of the two
  both: field(Schema.Int, { resolve: () => 1, resolveAll: () => [1] })
}))
