import { Api, Relay, Wrapper } from "@sycorax/graphql-server"
import { Federation } from "@sycorax/graphql-server/federation"
import { Effect, Schema } from "effect"
import { Model } from "effect/schema"
import { buildSchema, GraphQLSchema } from "graphql"
import { describe, expect, test } from "vitest"
import { faultsOf, serve } from "../trust/support.ts"
import { sdl } from "./support.ts"

describe("a subclass that adds no key has its own name", () => {
  class User extends Schema.Class("User")({ name: Schema.String }) {}
  class Admin extends User.extend("Admin")({}) {}

  test.each(["union", "interface"])("in the %s of its base", async (kind) => {
    const Person = Schema.Union([User, Admin]).annotate(Api.annotations({ name: "Person", kind }))
    const people = [new Admin({ name: "a" }), new User({ name: "b" })]
    const { ask } = serve(Api.query((field) => ({ people: field(Schema.Array(Person), { resolve: () => people }) })))
    expect((await ask("{ people { __typename } }")).data.people).toEqual([
      { __typename: "Admin" },
      { __typename: "User" }
    ])
  })

  test("as a declared error, where it also keeps its own keys", async () => {
    class Denied extends Schema.TaggedError()("Denied", {}) {}
    class Banned extends Denied.extend("Banned")({}) {}
    class Paused extends Denied.extend("Paused")({ days: Schema.Int }) {}
    const errors = [Denied, Banned, Paused]
    const { ask } = serve(
      Api.query((field) => ({
        data: field(Schema.Int, { errors, errorUnion: true, resolve: () => new Banned() }),
        error: field(Schema.NullOr(Schema.Int), { errors, resolve: () => new Paused({ days: 2 }) })
      }))
    )
    expect(await ask("{ data { __typename } error }")).toMatchObject({
      data: { data: { __typename: "Banned" } },
      errors: [{ extensions: { days: 2 } }]
    })
  })
})

const idOf = (type, key = 1) => Schema.encodeSync(Relay.globalId(type, Schema.Int))(key)
const reads = (type, id) => Schema.decodeUnknownOption(Relay.globalId(type, Schema.Int))(id)._tag === "Some"

describe("a global id", () => {
  const [Book, Film] = ["Book", "Film"].map((identifier) => Schema.Struct({ id: Schema.Int }).annotate({ identifier }))
  const row = Object.freeze({ id: 1 })
  const nodeType = (type) =>
    Relay.nodeType(type, { key: Schema.Int, keyOf: ({ id }) => id, find: () => Effect.succeedSome(row) })

  test("gives its type to a plain row, even to one that is two things", async () => {
    const { ask } = serve(Api.rename(Relay.nodes([nodeType(Book), nodeType(Film)]), { Film: "Movie" }))
    const ids = [idOf(Book), idOf(Film)]
    expect((await ask("query ($ids: [ID!]!) { nodes(ids: $ids) { __typename id } }", { ids })).data.nodes).toEqual([
      { __typename: "Book", id: ids[0] },
      { __typename: "Movie", id: ids[1] }
    ])
  })

  test("belongs to one type", () => {
    class Member extends Model.Class("Member")({ id: Schema.Int }) {}
    class Post extends Model.Class("Post")({ id: Schema.Int }) {}
    const types = [Member.json, Post.json, Schema.Struct({ a: Schema.Int }), Schema.Struct({ b: Schema.Int })]
    expect(types.map((from) => types.filter((to) => reads(to, idOf(from))))).toEqual(types.map((type) => [type]))
    expect(reads(Member, idOf(Member.json))).toBe(true)
    expect(faultsOf(Relay.nodes([nodeType(Book), nodeType(Book.annotate({ identifier: "shop/Book" }))]))).toContain(
      "Book"
    )
  })

  test("of the first release is still read", () => {
    class Member extends Model.Class("Member")({ id: Schema.Int }) {}
    const [ofBook, ofNameless] = ["WyJCb29rIiwxXQ", "WyJOb2RlIiwxXQ"]
    expect([idOf(Book), reads(Member.json, ofNameless), reads(Book, ofNameless)]).toEqual([ofBook, true, false])
  })
})

test("an entity is found by the key that was sent", async () => {
  const Book = Schema.Struct({ isbn: Schema.NullOr(Schema.String), id: Schema.Int, by: Schema.String }).annotate({
    identifier: "Book"
  })
  const by = (key) => ({ representation: { [key]: Book.fields[key] }, resolve: () => ({ by: key }) })
  const fromSchemas = Api.merge(...["isbn", "id"].map((key) => Federation.entity(Book, { key, ...by(key) })))
  const fromSdl = Api.fromSDL(
    'type Book @key(fields: "isbn") @key(fields: "id") { isbn: String id: Int! by: String! }',
    {
      Book: {
        __resolveReference: Federation.references(Federation.reference(by("isbn")), Federation.reference(by("id")))
      }
    }
  )
  for (const api of [fromSchemas, fromSdl]) {
    const all = [{ id: 2 }, { isbn: "978" }, { isbn: null, id: 2 }, { isbn: null }, {}].map((key) => ({
      __typename: "Book",
      ...key
    }))
    const { data } = await serve(Federation.subgraph(api)).ask(
      "query ($all: [_Any!]!) { _entities(representations: $all) { ... on Book { by } } }",
      { all }
    )
    expect(data._entities.map((found) => found?.by)).toEqual(["id", "isbn", "id", "isbn", undefined])
  }
})

test("a page whose cursor has lost precision is an error", async () => {
  const micros = [100, 200, 300, 400]
  const page = Relay.paged({ name: "events", key: Schema.Date, keyOf: (at) => new Date(at / 1000) })
  const read = ({ after, limit }) =>
    Effect.succeed(micros.filter((at) => after === undefined || at > after * 1000).slice(0, limit))
  const { ask, logged } = serve(
    Api.query((field) => ({
      events: field(Relay.connection(Schema.Int, { name: "Event" }), {
        args: Relay.args,
        resolve: (args) => page(args, read)
      })
    }))
  )
  const query = "query ($after: String) { events(first: 2, after: $after) { nodes pageInfo { endCursor } } }"
  const { pageInfo } = (await ask(query)).data.events
  expect((await ask(query, { after: pageInfo.endCursor })).data).toBe(null)
  expect(logged[0]).toContain('A page of "events" holds a row with the key of its own cursor')
})

test.each([
  ["as it is", (api) => api],
  [
    "merged",
    (api) =>
      Api.merge(
        Api.query((field) => ({ other: field(Schema.Int, { resolve: () => 1 }) })),
        api
      )
  ],
  ["renamed", Api.rename({ Query: "Root" })],
  ["excluded", Api.exclude(["Query.spare"])],
  ["extended by SDL", (api) => Api.merge(api, Api.fromSDL("extend type Query { more: Int }"))],
  ["as a subgraph", Federation.subgraph]
])("extensions are kept %s", async (_, transform) => {
  const bare = buildSchema("type Query { seen: String spare: Int }")
  const root = bare.getQueryType()
  root.extensions = { own: "type" }
  Object.assign(root.getFields().seen, {
    extensions: { own: "field" },
    resolve: (_, __, ___, { schema, parentType }) =>
      [schema, parentType, parentType.getFields().seen].map(({ extensions }) => extensions.own).join()
  })
  const api = transform(Api.fromSchema(new GraphQLSchema({ ...bare.toConfig(), extensions: { own: "schema" } })))
  const wrappers = [Wrapper.make({ field: () => (_, next) => next })]
  expect(await serve(api, { wrappers }).ask("{ seen }")).toEqual({ data: { seen: "schema,type,field" } })
})

describe("a Model", () => {
  class Book extends Model.Class("Book")({
    id: Model.GeneratedByDb(Schema.Int),
    lent: Model.BooleanSqlite,
    note: Model.FieldOption(Schema.String),
    size: Model.JsonFromString(Schema.Struct({ width: Schema.Int })),
    added: Model.DateTimeInsertFromDate,
    cost: Model.Sensitive(Schema.Int)
  }) {}
  const book = Schema.decodeSync(Book)({ id: 1, lent: 1, note: null, size: '{"width":2}', added: new Date(0), cost: 5 })
  const api = Api.merge(
    Api.query((field) => ({
      book: field(Book, { resolve: () => book }),
      json: field(Book.json, { resolve: () => book })
    })),
    Api.mutation((field) => ({
      create: field(Book, { args: { input: Book.jsonCreate }, resolve: ({ input }) => ({ ...book, ...input }) }),
      update: field(Book, { args: { input: Book.jsonUpdate }, resolve: ({ input }) => ({ ...book, ...input }) })
    })),
    Api.extend(Book.json, (field) => ({ next: field(Schema.Int, { resolve: ({ id }) => id + 1 }) }))
  )

  test("and its json variant are one type, and its inputs are named after it", () => {
    expect(sdl(api)).toContain("type Query { book: Book! json: Book! }")
    expect(sdl(api)).toContain(
      "type Book { id: Int! lent: Boolean! note: String size: BookSize! added: DateTime! next: Int! }"
    )
    expect(sdl(api)).toContain("create(input: BookCreateInput!): Book! update(input: BookUpdateInput!): Book!")
    expect(sdl(api)).toContain("input BookCreateInput { lent: Boolean! note: String size: BookSizeInput! }")
  })

  test("goes in and comes out", async () => {
    const query =
      'mutation { a: create(input: { lent: false, size: { width: 3 } }) { lent note size { width } next } b: update(input: { lent: true, note: "x", size: { width: 3 } }) { note } }'
    expect((await serve(api).ask(query)).data).toEqual({
      a: { lent: false, note: null, size: { width: 3 }, next: 2 },
      b: { note: "x" }
    })
  })

  test("is not served in its form for the database", () => {
    expect(faultsOf(Api.query((field) => ({ row: field(Book.select, { resolve: () => book }) })))).toEqual([
      "Query.row"
    ])
  })
})
