// Each way of writing a resolver, in each kind of field.
import { Query } from "@sycorax/effect-query"
import { Api, Relay } from "@sycorax/graphql-server"
import { Context, Effect, Exit, Schema, Stream } from "effect"
import { GraphQLError } from "graphql"
import { expectTypeOf } from "vitest"

class Db extends Context.Service<Db, number>()("Db") {}
class User extends Context.Service<User, number>()("User") {}
class Book extends Schema.Class<Book>("Book")({ id: Schema.Int }) {}
class Gone extends Schema.TaggedError<Gone>()("Gone", {}) {}
class Late extends Schema.TaggedError<Late>()("Late", {}) {}

const { Int } = Schema
const args = { n: Int }
type Args = { readonly n: number }

/** A compile error unless the value's type is exactly `Expected`, which `any` is not. */
const is =
  <Expected>() =>
  <A extends Expected>(
    _value: A,
    ..._exact: 0 extends 1 & A ? [never] : [Expected] extends [A] ? [] : [never]
  ): number =>
    1

const query = Api.query((field) => ({
  arrow: field(Int, { args, resolve: (given) => Effect.as(Db, is<Args>()(given)) }),
  promise: field(Int, { args, resolve: async (given) => is<Args>()(given) }),
  fn: field(Int, {
    args,
    resolve: Effect.fn("name")(function* (given) {
      yield* Db
      return is<Args>()(given)
    })
  }),
  fnBare: field(Int, {
    args,
    resolve: Effect.fn(function* (given) {
      yield* Db
      return is<Args>()(given)
    })
  }),
  untraced: field(Int, {
    args,
    resolve: Effect.fnUntraced(function* (given) {
      yield* Db
      return is<Args>()(given)
    })
  }),
  query: field(Int, {
    args,
    resolve: Query.fn(function* (given) {
      yield* Db
      return is<Args>()(given)
    })
  })
}))
expectTypeOf(query).toEqualTypeOf<Api.Api<Db>>()

const mutation = Api.mutation(({ strict: field }) => ({
  arrow: field(Int, { args, resolve: (given) => Effect.as(Db, is<Args>()(given)) }),
  promise: field(Int, { args, resolve: async (given) => is<Args>()(given) }),
  fn: field(Int, {
    args,
    resolve: Effect.fn("name")(function* (given) {
      yield* Db
      return is<Args>()(given)
    })
  }),
  fnBare: field(Int, {
    args,
    resolve: Effect.fn(function* (given) {
      yield* Db
      return is<Args>()(given)
    })
  }),
  untraced: field(Int, {
    args,
    resolve: Effect.fnUntraced(function* (given) {
      yield* Db
      return is<Args>()(given)
    })
  }),
  query: field(Int, {
    args,
    resolve: Query.fn(function* (given) {
      yield* Db
      return is<Args>()(given)
    })
  })
}))
expectTypeOf(mutation).toEqualTypeOf<Api.Api<Db>>()

const subscription = Api.subscription((field) => ({
  arrow: field(Int, { args, resolve: (given) => Effect.as(Db, Stream.make(is<Args>()(given))) }),
  promise: field(Int, { args, resolve: async (given) => Stream.make(is<Args>()(given)) }),
  fn: field(Int, {
    args,
    resolve: Effect.fn("name")(function* (given) {
      yield* Db
      return Stream.make(is<Args>()(given))
    })
  }),
  fnBare: field(Int, {
    args,
    resolve: Effect.fn(function* (given) {
      yield* Db
      return Stream.make(is<Args>()(given))
    })
  }),
  untraced: field(Int, {
    args,
    resolve: Effect.fnUntraced(function* (given) {
      yield* Db
      return Stream.make(is<Args>()(given))
    })
  }),
  query: field(Int, {
    args,
    resolve: Query.fn(function* (given) {
      yield* Db
      return Stream.make(is<Args>()(given))
    })
  })
}))
expectTypeOf(subscription).toEqualTypeOf<Api.Api<Db>>()

const object = Api.extend(Book, (field) => ({
  arrow: field(Int, { args, resolve: (book, given) => Effect.as(Db, is<Book>()(book) + is<Args>()(given)) }),
  promise: field(Int, { args, resolve: async (book, given) => is<Book>()(book) + is<Args>()(given) }),
  fn: field(Int, {
    args,
    resolve: Effect.fn("name")(function* (book, given) {
      yield* Db
      return is<Book>()(book) + is<Args>()(given)
    })
  }),
  fnBare: field(Int, {
    args,
    resolve: Effect.fn(function* (book, given) {
      yield* Db
      return is<Book>()(book) + is<Args>()(given)
    })
  }),
  untraced: field(Int, {
    args,
    resolve: Effect.fnUntraced(function* (book, given) {
      yield* Db
      return is<Book>()(book) + is<Args>()(given)
    })
  }),
  query: field(Int, {
    args,
    resolve: Query.fn(function* (book, given) {
      yield* Db
      return is<Book>()(book) + is<Args>()(given)
    })
  })
}))
expectTypeOf(object).toEqualTypeOf<Api.Api<Db>>()

const all = Api.extend(Book, (field) => ({
  arrow: field(Int, {
    args,
    resolveAll: (books, given) => Effect.as(Db, [is<ReadonlyArray<Book>>()(books), is<Args>()(given)])
  }),
  promise: field(Int, {
    args,
    resolveAll: async (books, given) => [is<ReadonlyArray<Book>>()(books), is<Args>()(given)]
  }),
  fn: field(Int, {
    args,
    resolveAll: Effect.fn("name")(function* (books, given) {
      yield* Db
      return [is<ReadonlyArray<Book>>()(books), is<Args>()(given)]
    })
  }),
  fnBare: field(Int, {
    args,
    resolveAll: Effect.fn(function* (books, given) {
      yield* Db
      return [is<ReadonlyArray<Book>>()(books), is<Args>()(given)]
    })
  }),
  untraced: field(Int, {
    args,
    resolveAll: Effect.fnUntraced(function* (books, given) {
      yield* Db
      return [is<ReadonlyArray<Book>>()(books), is<Args>()(given)]
    })
  }),
  query: field(Int, {
    args,
    resolveAll: Query.fn(function* (books, given) {
      yield* Db
      return [is<ReadonlyArray<Book>>()(books), is<Args>()(given)]
    })
  })
}))
expectTypeOf(all).toEqualTypeOf<Api.Api<Db>>()

const bare = Api.extend(Book, (field) => ({
  arrow: field(Int, { resolve: (book) => Effect.as(Db, is<Book>()(book)) }),
  promise: field(Int, { resolve: async (book) => is<Book>()(book) }),
  fn: field(Int, {
    resolve: Effect.fn("name")(function* (book) {
      yield* Db
      return is<Book>()(book)
    })
  }),
  fnBare: field(Int, {
    resolve: Effect.fn(function* (book) {
      yield* Db
      return is<Book>()(book)
    })
  }),
  untraced: field(Int, {
    resolve: Effect.fnUntraced(function* (book) {
      yield* Db
      return is<Book>()(book)
    })
  }),
  query: field(Int, {
    resolve: Query.fn(function* (book) {
      yield* Db
      return is<Book>()(book)
    })
  })
}))
expectTypeOf(bare).toEqualTypeOf<Api.Api<Db>>()

Api.extend(Book, (field) => ({
  plain: field(Int, { args, guard: (book, given) => is<Book>()(book) < is<Args>()(given), resolve: () => 1 }),
  effect: field(Int, {
    guard: Effect.fnUntraced(function* (book) {
      return is<Book>()(book) === (yield* User)
    }),
    resolveAll: () => [1]
  }),
  // @ts-expect-error a verdict is a Boolean
  wrong: field(Int, { guard: () => "yes", resolve: () => 1 })
}))
expectTypeOf(
  Api.query((field) => ({ it: field(Int, { guard: () => Effect.as(User, true), resolve: () => Db }) }))
).toEqualTypeOf<Api.Api<User | Db>>()

Api.extend(Book, (field) => ({
  lax: field(Int, { resolve: () => Effect.fail(new Late()) }),
  declared: field.strict(Int, {
    errors: [Gone, Late],
    resolve: ({ id }) => (id ? Effect.fail(new Gone()) : Effect.fail(new Late()))
  }),
  shown: field.strict(Int, { resolve: () => Effect.fail(new GraphQLError("No.")) }),
  died: field.strict(Int, { resolve: () => Effect.orDie(Effect.fail(new Late())) }),
  // @ts-expect-error nothing is declared
  none: field.strict(Int, { resolve: () => Effect.fail(new Late()) }),
  // @ts-expect-error another error is declared
  other: field.strict(Int, { errors: [Gone], resolve: () => Query.fail(new Late()) }),
  // @ts-expect-error nor may one parent fail with it
  one: field.strict(Int, { errors: [Gone], resolveAll: () => [Exit.fail(new Late())] }),
  // @ts-expect-error nor the guard
  guard: field.strict(Int, { guard: () => Effect.fail(new Late()), resolve: () => 1 })
}))
Api.subscription((field) => ({
  // @ts-expect-error nor the stream
  events: field.strict(Int, { resolve: () => Stream.fail(new Late()) })
}))

const options = { fields: { unread: Int }, edgeFields: { role: Schema.String } }
Api.query((field) => ({
  page: field(Relay.connection(Book, options), {
    args: Relay.args,
    // @ts-expect-error the page lacks the keys that were added
    resolve: (given) => Relay.fromArray<Book>([], given)
  })
}))
Api.extend(Relay.edge(Book, options), (field) => ({
  label: field(Int, { resolve: ({ role, node }) => is<string>()(role) + is<Book>()(node) })
}))
expectTypeOf(Relay.connection(Book).Type).toEqualTypeOf<Relay.Connection<Book>>()
