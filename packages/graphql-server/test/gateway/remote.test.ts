import { Query } from "@sycorax/effect-query"
import { Api } from "@sycorax/graphql-server"
import { Gateway } from "@sycorax/graphql-server/gateway"
import { Guard } from "@sycorax/graphql-server/wrappers"
import { Operations } from "@sycorax/testkit/graphql"
import { Arbitrary, Effect, Schema, Stream } from "effect"
import { GraphQLError, versionInfo } from "graphql"
import { describe, expect, test } from "vitest"
import { asker, faultsOf, logs, plain, run, serve } from "./support.ts"

const missing = (id) => new GraphQLError(`No book ${id}.`, { extensions: { code: "NOT_FOUND" } })
const bookOf = (id) => ({
  __typename: "Book",
  id,
  title: `Volume ${id}`,
  author: { __typename: "Author", id: 7, name: "Anon" }
})

const library = Api.fromSDL(
  `scalar DateTime  scalar JSON
   enum Case { UPPER LOWER }
   input Filter { ids: [ID!]!  note: String = "none"  inner: Filter }
   interface Named { name: String }
   type Author implements Named { id: Int!  name: String  lost: String  fatal: String! }
   type Book { id: ID!  title(case: Case): String!  author: Author  related: [Item] }
   union Item = Book | Author
   type Query {
     book(id: ID!): Book  required(id: ID!): Book!  books(ids: [ID!]!): [Book]!  items: [Item!]!  named: Named
     echo(filter: Filter, any: JSON): JSON  next(after: DateTime!): DateTime
   }
   type Mutation { save(id: ID!): Book }
   type Subscription { saved: Book }`,
  {
    Query: {
      book: (_, { id }) => (id === "0" ? missing(id) : bookOf(id)),
      required: (_, { id }) => (id.startsWith("0") ? missing(id) : bookOf(id)),
      books: (_, { ids }) => ids.map((id) => (id === "0" ? missing(id) : bookOf(id))),
      items: () => [bookOf("1"), bookOf("1").author],
      named: () => bookOf("1").author,
      echo: (_, args) => args,
      next: (_, { after }) => new Date(Date.parse(after) + 1000).toISOString()
    },
    Mutation: { save: (_, { id }) => bookOf(id) },
    Subscription: { saved: { subscribe: () => Stream.make(bookOf("1"), null), resolve: (book) => book } },
    Book: {
      title: (book, args) => (args.case === "UPPER" ? book.title.toUpperCase() : book.title),
      related: (book) => [book.author, missing("related"), book]
    },
    Author: { lost: () => missing("lost"), fatal: () => missing("fatal") }
  }
)

const start = async (options?) => {
  const server = await serve(library)
  const sdl = await run(Gateway.introspect(server.url))
  server.requests.length = 0
  return { server, remote: Gateway.fromRemote({ url: server.url, sdl, ...options }) }
}

describe("a remote schema", () => {
  test("generated operations get the same data and errors as from the server itself", async () => {
    const [direct, through] = [await asker(library), await asker((await start()).remote)]
    const scalars = { DateTime: () => "2020-01-01T00:00:00.000Z", JSON: () => ({ a: [1] }) }
    const requests = await run(
      Arbitrary.sampleEffect(Operations.arbitrary(direct.interpreter.schema, { scalars }), { count: 150, seed: 1 })
    )
    const sorted = ({ data, errors = [] }) => ({
      data,
      errors: errors.map((error) => JSON.stringify(error)).toSorted()
    })
    let failing = 0
    for (const { query, variables } of requests) {
      const expected = await direct(query, { variables })
      if (expected.errors) failing++
      expect(sorted(await through(query, { variables })), query).toEqual(sorted(expected))
    }
    expect(failing).toBeGreaterThan(10)
  })

  test("it can be renamed and cut down, and the server sees its own names", async () => {
    const { remote } = await start()
    const ask = await asker(
      remote.pipe(
        Api.rename({
          Filter: "Where",
          "Filter.ids": "keys",
          "Query.echo(filter:)": "where",
          Author: "Writer",
          "Book.title": "name"
        }),
        Api.exclude(["Query.required", "Where.note"])
      )
    )
    const query = `query ($w: Where, $_0: Int = 1, $absent: Where, $no: Boolean!) {
      echo(where: { keys: [1], inner: $w }, any: { n: $_0, text: "a \\" }" })  empty: echo(where: $absent)
      items { ... on Book { name(case: UPPER) id @include(if: $no) } ... on Writer { __typename key: id } } }`
    expect(await ask(query, { variables: { w: { keys: "2" }, no: false } })).toEqual({
      data: {
        echo: {
          filter: { ids: ["1"], note: "none", inner: { ids: ["2"], note: "none" } },
          any: { n: 1, text: 'a " }' }
        },
        empty: {},
        items: [{ name: "VOLUME 1" }, { __typename: "Writer", key: 7 }]
      }
    })
  })

  test("a local field gets what it needs, whatever the client calls its own fields", async () => {
    const { remote } = await start({ needs: { Book: "author { name }", Author: "lost" } })
    const local = Api.fromSDL(
      `interface Labelled { label: String }
       extend type Book implements Labelled { label: String }  extend type Author implements Labelled { label: String  bad: String }`,
      {
        Book: { label: (book) => `${book.id} by ${book.author.name}` },
        Author: { label: ({ id }) => `#${id}`, bad: ({ lost }) => lost }
      }
    )
    const ask = await asker(Api.merge(remote, local))
    expect(
      await ask(
        "{ items { ...L ... on Book { id: title author { id } } ... on Author { bad } } } fragment L on Labelled { label }"
      )
    ).toEqual({
      data: {
        items: [
          { label: "1 by Anon", id: "Volume 1", author: { id: 7 } },
          { label: "#7", bad: null }
        ]
      },
      errors: [{ message: "No book lost.", path: ["items", 1, "bad"], extensions: { code: "NOT_FOUND" } }]
    })
  })

  test("it shares scalars with a local API, and value types with another remote one", async () => {
    const { remote } = await start()
    const other = Api.exclude((await start()).remote, [
      "Mutation",
      "Subscription",
      ...["required", "books", "items", "named", "echo", "next"].map((name) => `Query.${name}`)
    ])
    const local = Api.query((field) => ({
      now: field(Schema.DateTimeUtc, { args: { at: Schema.DateTimeUtc }, resolve: ({ at }) => at })
    }))
    const ask = await asker(Api.merge(local, remote, Api.rename(other, { "Query.book": "otherBook" })))
    const at = "2020-01-01T00:00:00.000Z"
    expect(
      await ask(
        "query ($at: DateTime!) { now(at: $at) next(after: $at) book(id: 1) { t: title } otherBook(id: 2) { t: title } }",
        { variables: { at } }
      )
    ).toEqual({
      data: { now: at, next: "2020-01-01T00:00:01.000Z", book: { t: "Volume 1" }, otherBook: { t: "Volume 2" } }
    })
    const clash = Api.fromSchema(
      await run(
        Api.toSchema(
          Api.fromSDL("type Query { a: Author } type Author { id: Int! name: String lost: String fatal: String! }")
        )
      )
    )
    expect(await faultsOf(Api.merge(remote, clash))).toContain('Two different types are named "Author"')
  })

  test("fragments that double at each level stay fragments", async () => {
    const { server, remote } = await start()
    const fragments = Array.from(
      { length: 6 },
      (_, i) => `fragment F${i} on Book { a: related { ...F${i + 1} } b: related { ...F${i + 1} } }`
    )
    const query = `{ book(id: 1) { ...F0 } } ${fragments.join(" ")} fragment F6 on Book { id }`
    await (
      await asker(remote)
    )(query)
    expect(server.requests[0].query.length).toBeLessThan(2 * query.length)
  })

  test("subscriptions pass through", async () => {
    const { interpreter } = await asker((await start()).remote)
    const events = await run(
      Stream.runCollect(interpreter.subscribe({ query: "subscription { saved { name: title } }" }))
    )
    expect(plain(events)).toEqual([{ data: { saved: { name: "Volume 1" } } }, { data: { saved: null } }])
  })

  test.skipIf(versionInfo.major < 17)("deferred fields come from the same request", async () => {
    const { server, remote } = await start()
    const { interpreter } = await asker(Api.merge(remote, Api.incrementalDelivery))
    const reply = await run(
      interpreter.respond({ query: "{ book(id: 1) { id ... @defer { title } } }" }, { parts: true, events: false })
    )
    expect(plain(await run(Stream.runCollect(reply.parts)))[0].incremental[0].data).toEqual({ title: "Volume 1" })
    expect(server.requests).toHaveLength(1)
  })

  test("requests that share a run share no operation", async () => {
    const { server, remote } = await start({ forwardHeaders: ["authorization"] })
    const { interpreter } = await asker(remote)
    const ask = (authorization) => interpreter.execute({ query: "{ book(id: 1) { id } }", headers: { authorization } })
    await run(Query.run(Effect.all([ask("a"), ask("b")], { concurrency: 2 })))
    expect(server.requests.map(({ headers }) => headers.authorization).toSorted()).toEqual(["a", "b"])
  })

  test("a server without introspection says why", async () => {
    const { url } = await serve(library, { wrappers: [Guard.noIntrospection()] })
    expect((await run(Effect.flip(Gateway.introspect(url)))).message).toBe(
      `${url} gave no schema. Introspection is off.`
    )
  })
})

describe("a delegated field", () => {
  const Order = Schema.Struct({ bookId: Schema.NullOr(Schema.String) }).annotate({ identifier: "Order" })
  const orders = (...ids) =>
    Api.query((field) => ({ orders: field(Schema.Array(Order), { resolve: () => ids.map((bookId) => ({ bookId })) }) }))
  const key = (order) => order.bookId

  test.each([
    { to: "book", args: { id: key } },
    { to: "required", args: { id: key } },
    { to: "books", keys: { ids: key } }
  ])("to $to gives each parent its own result or error", async (options) => {
    const { server, remote } = await start()
    const api = Api.merge(orders("1", null, "0", "2", "1"), remote).pipe(
      Gateway.delegate("Order.book", options),
      Api.exclude([`Query.${options.to}`]),
      Api.rename({ "Order.book": "item" })
    )
    const { data, errors } = await (await asker(api))("{ orders { item { name: title } } }")
    expect(data.orders.map(({ item }) => item?.name)).toEqual([
      "Volume 1",
      undefined,
      undefined,
      "Volume 2",
      "Volume 1"
    ])
    expect(errors).toEqual([{ message: "No book 0.", path: ["orders", 2, "item"], extensions: { code: "NOT_FOUND" } }])
    expect(server.requests).toHaveLength(options.to === "required" ? 2 : 1)
  })

  test("all the parents of a level take one request, also under a field wrapper", async () => {
    const { server, remote } = await start()
    const api = Gateway.delegate(
      Api.merge(orders(...Array.from({ length: 300 }, (_, i) => `${i + 1}`)), remote),
      "Order.book",
      { to: "book", args: { id: key } }
    )
    for (const wrappers of [
      [],
      [
        Guard.authorizeWhere(
          () => true,
          () => true
        )
      ]
    ]) {
      const { data } = await (await asker(api, { wrappers }))("{ orders { book { id } again: book { title } } }")
      expect(data.orders[299]).toEqual({ book: { id: "300" }, again: { title: "Volume 300" } })
      expect(server.requests.splice(0)).toHaveLength(1)
    }
  })

  test("a key of the wrong type fails its own parent alone", async () => {
    const id = ({ bookId }) => (bookId === "2" ? true : bookId)
    const api = Gateway.delegate(Api.merge(orders("1", "2"), (await start()).remote), "Order.book", {
      to: "book",
      args: { id }
    })
    const { data, errors } = await (await asker(api))("{ orders { book { id } } }")
    expect([data.orders, errors.map(({ path }) => path)]).toEqual([
      [{ book: { id: "1" } }, { book: null }],
      [["orders", 1, "book"]]
    ])
    expect(logs.at(-1)).toContain('a wrong value for the argument "id"')
  })

  test("a request that is refused with many errors gives each parent one", async () => {
    const { server, remote } = await start()
    const refusals = ["a", "b", "c"].map((message) => ({ message }))
    server.handler = (_, response) => response.writeHead(400).end(JSON.stringify({ errors: refusals }))
    const ask = await asker(
      Gateway.delegate(Api.merge(orders("1", "2", "3"), remote), "Order.book", { to: "book", args: { id: key } })
    )
    expect((await ask("{ orders { book { id } } }")).errors).toHaveLength(3)
    expect((await ask("{ book(id: 1) { id } }")).errors.map(({ message }) => message)).toEqual(["a", "b", "c"])
  })

  test("a remote type can have one", async () => {
    const api = Gateway.delegate((await start()).remote, "Author.first", {
      to: "book",
      args: { id: (author) => author.id }
    })
    expect(await (await asker(api))("{ book(id: 1) { author { first { title } } } }")).toEqual({
      data: { book: { author: { first: { title: "Volume 7" } } } }
    })
  })

  test("a faulty one names its cause", async () => {
    const api = Api.merge(orders(), (await start()).remote)
    const cases = [
      ["Order.book", { to: "orders", args: {} }, 'no remote field "orders"'],
      ["Order.book", { to: "book", args: { key } }, 'no argument "key". It has: id.'],
      ["Order.book", { to: "book", keys: { id: key } }, "must give a list"],
      ["Order.bookId", { to: "book", args: { id: key } }, "defined twice"],
      ["Basket.book", { to: "book", args: { id: key } }, "needs an object type"]
    ]
    for (const [coordinate, options, cause] of cases)
      expect(await faultsOf(Gateway.delegate(api, coordinate, options))).toContain(cause)
  })
})
