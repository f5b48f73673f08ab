import { Api, Directive, Relay, Scalar } from "@sycorax/graphql-server"
import { batchResolver, execute } from "@sycorax/graphql-server/executor"
import { Federation } from "@sycorax/graphql-server/federation"
import { CacheControl, Cost, Guard } from "@sycorax/graphql-server/wrappers"
import { Effect, Option, Schema } from "effect"
import { buildSchema, parse } from "graphql"
import { describe, expect, test } from "vitest"
import { faultsOf, range, secret, serve } from "./support.ts"

const staff = Directive.make("staff", {
  locations: ["FIELD_DEFINITION", "OBJECT", "SCALAR", "UNION", "ENUM", "ARGUMENT_DEFINITION"]
})
const guard = Api.annotations({ directives: [staff()] })
const cheap = Api.annotations({ directives: [Cost.directive({ weight: 0 })] })
const asVisitor = { wrappers: [Guard.authorize(staff, () => false)] }
const user = (email) => Schema.Struct({ email }).annotate({ identifier: "User" })
const Open = user(Schema.String)
const serving = (name, type, value) => Api.query((field) => ({ [name]: field(type, { resolve: () => value }) }))

describe("a guard", () => {
  test.each([
    ["in an Option", Schema.OptionFromNullOr(Schema.String.annotateKey(guard)), Option.some(secret)],
    ["on the item of a list", Schema.Array(Schema.String.annotate(guard)), [secret]],
    ["before a transformation", Schema.String.annotateKey(guard).pipe(Schema.decodeTo(Schema.NonEmptyString)), secret],
    ["on a date", Schema.Date.annotate(guard), new Date(0)],
    ["on a custom scalar", Scalar.make(Schema.String, { name: "Email" }).annotate(guard), secret],
    ["beneath another directive", Schema.String.annotateKey(guard).annotateKey(cheap), secret]
  ])("holds %s, as a key and as a result", async (_, schema, value) => {
    const { ask } = serve(
      Api.merge(serving("me", user(schema), { email: value }), serving("email", schema, value)),
      asVisitor
    )
    for (const query of ["{ me { email } }", "{ email }"]) {
      expect((await ask(query)).errors).toMatchObject([{ extensions: { code: "FORBIDDEN" } }])
    }
  })

  test.each([
    ["key", user(Schema.String.annotateKey(guard))],
    ["type", user(Schema.String).annotate(guard)],
    ["copy", Open.annotate(guard)]
  ])("on the %s of the second Schema of a name holds", async (_, Guarded) => {
    const parts = [serving("me", Open, { email: "" }), serving("boss", Guarded, { email: secret })]
    for (const api of [Api.merge(...parts), Api.merge(...parts.map(Api.rename({})))]) {
      expect((await serve(api, asVisitor).ask("{ boss { email } }")).errors[0].extensions.code).toBe("FORBIDDEN")
    }
  })

  class Memo extends Schema.Class("Memo")({ text: Schema.String }) {}
  class Card extends Schema.Class("Card")({ text: Schema.String }) {}
  class Gone extends Schema.TaggedError()("Gone", { days: Schema.Int }) {}
  const Paper = Schema.Union([Memo, Card]).annotate({ identifier: "Paper", ...guard })
  test.each([
    ["an errorUnion", Paper, { errors: [Gone], errorUnion: true }, "{ __typename }"],
    ["a union", Schema.Union([Paper, Gone]), {}, "{ __typename }"],
    ["an enum", Schema.Union([Schema.Literals(["a", "b"]).annotate(guard), Schema.Literal("c")]), {}, ""],
    ["a String", Schema.Union([Schema.String.annotate(guard), Schema.Literal("c")]), {}, ""]
  ])("holds when what it is on is flattened into %s", async (_, type, options, selection) => {
    const api = Api.query((field) => ({ it: field(type, { ...options, resolve: () => null }) }))
    expect((await serve(api, asVisitor).ask(`{ it ${selection} }`)).errors[0].extensions.code).toBe("FORBIDDEN")
  })

  test("is not replaced by a second use", async () => {
    const role = Directive.make("role", {
      locations: ["FIELD_DEFINITION"],
      args: { is: Schema.String },
      repeatable: true
    })
    const as = (is) => Api.annotations({ directives: [role({ is })] })
    const twice = Schema.String.annotate(as("admin")).annotate(as("user"))
    const api = Api.query((field) => ({
      it: field(twice, { directives: [role({ is: "user" })], resolve: () => secret })
    }))
    const { ask } = serve(api, { wrappers: [Guard.authorize(role, ({ is }) => is === "user")] })
    expect((await ask("{ it }")).errors[0].extensions.code).toBe("FORBIDDEN")
  })

  test("or an exclusion inside a declared error is a fault", () => {
    const Guarded = user(Schema.String.annotateKey(guard))
    class Taken extends Schema.TaggedError()("Taken", { by: Guarded }) {}
    const api = Api.query((field) => ({ me: field(Guarded, { errors: [Taken], resolve: () => ({}) }) }))
    expect(faultsOf(api, asVisitor)).toEqual(["Query.me"])
    expect(faultsOf(api.pipe(Api.rename({ User: "Person" }), Api.exclude(["Person.email"])))).toContain("Person.email")
  })

  test("that cannot be honoured is a fault", () => {
    const api = Api.query((field) => ({
      it: field(Schema.Int, { args: { all: Schema.Boolean.annotateKey(guard) }, resolve: () => 1 })
    }))
    expect(faultsOf(api, asVisitor)).toEqual(["Query.it(all:)"])
  })

  const refuse = () => "refused"
  test.each([
    ["a Proxy", (resolve) => new Proxy(resolve, { apply: refuse })],
    ["a copy of its properties", (resolve) => Object.assign(() => refuse(), resolve)],
    ["its prototype", (resolve) => Object.setPrototypeOf(() => refuse(), resolve)],
    ["a shorter length", () => Object.defineProperty((_, __, ___, info) => info && refuse(), "length", { value: 1 })]
  ])("that wraps a batch resolver with %s runs", async (_, wrap) => {
    const schema = buildSchema("type Query { pay: String }")
    schema.getQueryType().getFields().pay.resolve = wrap(batchResolver((parents) => parents.map(() => secret)))
    expect(await execute({ schema, document: parse("{ pay }") })).toEqual({ data: { pay: "refused" } })
  })

  const named = (_, { info }) => info.fieldName
  test.each([
    ["rest parameters", (...args) => named(...args)],
    ["a default", (args = {}, context) => named(args, context)],
    ["a set length", Object.defineProperty((args, context) => named(args, context), "length", { value: 0 })],
    ["Effect.fn", Effect.fn((...args) => Effect.succeed(named(...args)))]
  ])("with %s gets the resolver's context", async (_, resolve) => {
    expect(await serve(Api.query((field) => ({ it: field(Schema.String, { resolve }) }))).ask("{ it }")).toEqual({
      data: { it: "it" }
    })
  })
})

test("exclusion leaves a directive with arguments alone", () => {
  const role = Directive.make("role", { locations: ["FIELD_DEFINITION"], args: { is: Schema.String } })
  const api = Api.query((field) => ({
    total: field(Schema.Int, { directives: [role({ is: "admin" })], resolve: () => 1 }),
    internal: field(Schema.Int, { resolve: () => 2 })
  }))
  expect(Effect.runSync(Api.render(Api.exclude(api, ["Query.internal"])))).toContain(
    '{\n  total: Int! @role(is: "admin")\n}'
  )
})

describe("the cost", () => {
  class Book extends Schema.Class("Book")({ id: Schema.Int }) {}
  const sized = [Cost.directive({ multipliers: ["first"] })]
  const Page = Schema.Struct({ items: Schema.Array(Book) }).annotate(
    Api.annotations({ name: "Page", directives: sized })
  )
  const books = range(100, (id) => new Book({ id }))
  const numbers = (field, first) =>
    field(Schema.Array(Schema.Int), { args: { first }, directives: sized, resolve: () => [] })
  const api = Federation.subgraph(
    Api.merge(
      Api.query((field) => ({
        optional: numbers(field, Schema.optionalKey(Schema.Int)),
        large: numbers(field, Schema.Int.pipe(Schema.withDecodingDefault(Effect.succeed(500)))),
        small: numbers(field, Schema.Int.pipe(Schema.withDecodingDefault(Effect.succeed(3)))),
        all: field(Schema.Array(Book), { resolve: () => books }),
        page: field(Page, { args: { first: Schema.Int }, resolve: () => ({ items: [] }) }),
        books: field(Relay.connection(Book), { args: Relay.args, resolve: (args) => Relay.fromArray(books, args) }),
        wide: field(Relay.connection(Book), {
          args: Relay.args,
          resolve: (args) => Relay.fromArray(books, args, { defaultSize: 50 })
        })
      })),
      Relay.nodes([Relay.nodeType(Book, { key: Schema.Int, keyOf: ({ id }) => id, find: () => Effect.succeedNone })]),
      Federation.entity(Book, { key: "id", representation: { id: Schema.String }, resolve: () => null })
    ).pipe(Api.rename({ "Query.nodes(ids:)": "keys", "Query.page(first:)": "take" }))
  )

  test.each([
    ["{ optional }", 20, 7],
    ["{ optional(first: null) }", 20, 7],
    ["{ large(first: null) }", 500, 500],
    ["{ small(first: null) }", 3, 3],
    ["{ all { id } }", 2, 14],
    ["{ page(take: 5) { items { id } } }", 15, 15],
    ["{ books(last: 5) { nodes { id } } }", 15, 15],
    ["{ books { edges { node { id } } } }", 80, 80],
    ["{ wide { nodes { id } } }", 150, 150],
    ['{ nodes(keys: ["a", "b", "c"]) { id } }', 6, 6],
    [
      '{ _entities(representations: [{ __typename: "Book", id: "1" }, { __typename: "Book", id: "2" }]) { __typename } }',
      4,
      4
    ]
  ])("of %s is %i, or %i where lists are assumed to have 7", async (query, usual, assuming) => {
    const cost = async (options) =>
      (await serve(api, { wrappers: [Cost.report(options)] }).ask(query)).extensions.queryCost
    expect([await cost(), await cost({ assumedSize: 7 })]).toEqual([usual, assuming])
  })

  class Closed extends Schema.TaggedError()("Closed", {}) {}
  const paged = (options) =>
    Api.query((field) => ({
      books: field(Relay.connection(Book), {
        ...options,
        args: Relay.args,
        resolve: (args) => Relay.fromArray(books, args)
      })
    }))
  test.each([
    [
      "errorUnion",
      paged({ errors: [Closed], errorUnion: true }),
      "books(first: 90) { ... on BookConnection { nodes { id } } }"
    ],
    ["an exclusion", Api.exclude(paged(), ["BookConnection.pageInfo"]), "books(first: 90) { nodes { id } }"],
    [
      "a renaming",
      Api.rename(paged(), { "Query.books(first:)": "take", "BookConnection.pageInfo": "info" }),
      "books(take: 90) { nodes { id } }"
    ]
  ])("of a connection is the same after %s", async (_, changed, selection) => {
    expect((await serve(changed, { wrappers: [Cost.report()] }).ask(`{ ${selection} }`)).extensions.queryCost).toBe(270)
  })

  test("of a connection's own larger default is checked before the page is read", async () => {
    const { ask } = serve(api, { wrappers: [Cost.limit(100), Cost.report()] })
    expect((await ask("{ books { nodes { id } } }")).data.books.nodes).toHaveLength(20)
    expect(await ask("{ wide { nodes { id } } }")).toMatchObject({
      data: null,
      errors: [{ extensions: { limit: "maxCost", cost: 150 } }]
    })
  })
})

describe("the cache policy", () => {
  const sdl = `
    enum CacheControlScope { PUBLIC PRIVATE }
    directive @cacheControl(maxAge: Int, scope: CacheControlScope) on FIELD_DEFINITION | OBJECT | INTERFACE | UNION
    interface Owned @cacheControl(scope: PRIVATE, maxAge: 2) { owner: String }
    type Book @key(fields: "id") @cacheControl(maxAge: 60) { id: Int }
    type Price @key(fields: "id") @cacheControl(maxAge: 5) { id: Int }
    type Plain @key(fields: "id") { id: Int }
    type Loan implements Owned @cacheControl(maxAge: 60) { id: Int owner: String }
    type Diary @cacheControl(maxAge: 60, scope: PRIVATE) { id: Int }
    union Priced = Book | Price
    union Mixed = Book | Plain
    union Personal @cacheControl(maxAge: 30) = Book | Diary
    type Query { priced: Priced mixed: Mixed personal: Personal long: Priced @cacheControl(maxAge: 99) loan: Loan }`
  const { send } = serve(Federation.subgraph(Api.fromSDL(sdl)), { wrappers: [CacheControl.header()] })
  const entities = (...types) =>
    `{ _entities(representations: [${types.map((type) => `{ __typename: "${type}", id: 1 }`)}]) { __typename } }`

  test.each([
    ["{ priced { ... on Book { id } } }", "max-age=5, public"],
    ["{ long { __typename } }", "max-age=5, public"],
    ["{ mixed { __typename } }", "no-store"],
    ["{ personal { ... on Book { id } } }", "max-age=30, private"],
    ["{ loan { id } }", "max-age=60, public"],
    ["{ loan { owner } }", "max-age=2, private"],
    [entities("Book"), "max-age=60, public"],
    [entities("Book", "Price"), "max-age=5, public"],
    [entities("Book", "Plain"), "no-store"]
  ])("of %s is %s", async (query, header) => {
    expect((await send(query)).headers["cache-control"]).toBe(header)
  })
})
