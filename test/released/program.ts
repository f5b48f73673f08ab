// A program written against 0.1.0. It wrote the samples with that release, and reads them with today's packages.
import { SqliteClient } from "@effect/sql-sqlite-node"
import { DataSource, Query, SharedCache } from "@sycorax/effect-query"
import { Api, Relay } from "@sycorax/graphql-server"
import { PersistedQueries } from "@sycorax/graphql-server/wrappers"
import { Recording } from "@sycorax/testkit/query"
import { Effect, Layer, Option, Schema } from "effect"
import { Persistence } from "effect/persistence"

export class Shelf extends Schema.Class<Shelf>("Shelf")({ row: Schema.Int, aisle: Schema.String }) {}
export class Stock extends Schema.Class<Stock>("Stock")({ at: Schema.Date, note: Schema.Option(Schema.String) }) {}

export const stock = (note: string): Stock => new Stock({ at: new Date(86_400_000), note: Option.some(note) })

const kinds: Record<string, readonly [Schema.Codec<unknown, unknown>, unknown]> = {
  string: [Schema.String, 'Ann "Å"'],
  number: [Schema.Number, 1.5],
  bigint: [Schema.BigInt, 5n],
  date: [Schema.Date, new Date(0)],
  record: [Schema.Record(Schema.String, Schema.String), { size: "M", colour: "red" }],
  class: [Shelf, new Shelf({ row: 1, aisle: "b" })]
}

/** One source for each kind of key. Each answers with the note and its own name. */
const sourcesOf = (note: string) =>
  Object.entries(kinds).map(([name, [schema, key]]) => {
    const load = (keys: ReadonlyArray<unknown>) => keys.map(() => stock(`${note} ${name}`))
    return { name, schema, key, source: DataSource.ordered({ name, load }) }
  })

/** Reads a key of each kind, and one that is recorded without a Schema. */
export const throughRecording = (mode: "record" | "replay", file: string, note: string) => {
  const all = sourcesOf(note)
  const plain = DataSource.ordered({ name: "plain", load: (keys: ReadonlyArray<object>) => keys.map(() => ({ note })) })
  const sources = all.map(({ source, schema }) => Recording.source(source, { key: schema, value: Stock }))
  const query = Query.all([Query.forEach(all, ({ source, key }) => source.get(key)), plain.get({ y: [2], x: null })])
  return Effect.runPromise(
    mode === "record" ? Recording.record(query, { file, sources }) : Recording.replay(query, { file, sources })
  )
}

/** Reads a key of each kind through shared caches that are kept in an SQLite file. */
export const throughCache = (filename: string, tenant: string, note: string) =>
  Effect.forEach(sourcesOf(note), ({ name, schema, key, source }) =>
    SharedCache.persisted(source, {
      storeId: name,
      partition: Effect.succeed(tenant),
      timeToLive: "36500 days",
      key: schema,
      value: Stock
    }).pipe(Effect.flatMap((cache) => Query.run(cache.get(key))))
  ).pipe(
    Effect.scoped,
    Effect.provide(Layer.provide(Persistence.layerBackingSql, SqliteClient.layer({ filename }))),
    Effect.runPromise
  )

const Book = Schema.TaggedStruct("Book", { id: Schema.Int, title: Schema.String }).annotate({ identifier: "Book" })
const Copy = Schema.TaggedStruct("Copy", { id: Schema.String, shelf: Shelf }).annotate({ identifier: "Copy" })
const books = ["Ada", "Bé", "Cy"].map((title, at) => Book.make({ id: at + 1, title }))
const copies = [Copy.make({ id: "c", shelf: new Shelf({ row: 1, aisle: "b" }) })]
const Books = Relay.connection(Book)

const pagedBy = <Key>(name: string, key: Schema.Codec<Key, unknown>, keyOf: (book: typeof Book.Type) => Key) => {
  const pageOf = Relay.paged({ name, key, keyOf })
  const positionOf = (wanted: Key) => books.findIndex((book) => Schema.toEquivalence(key)(keyOf(book), wanted))
  return Api.query((field) => ({
    [name]: field(Books, {
      args: Relay.args,
      resolve: (args) =>
        pageOf(args, ({ after }) => Effect.succeed(books.slice(after === undefined ? 0 : positionOf(after) + 1)))
    })
  }))
}

const api = Api.merge(
  Api.query((field) => ({
    byPosition: field(Books, { args: Relay.args, resolve: (args) => Relay.fromArray(books, args) }),
    copies: field(Schema.Array(Copy), { resolve: () => copies }),
    keyOfBook: field(Schema.Int, { args: { id: Relay.globalId(Book, Schema.Int) }, resolve: ({ id }) => id })
  })),
  pagedBy("byNumber", Schema.Int, ({ id }) => id),
  pagedBy("byString", Schema.String, ({ title }) => title),
  pagedBy("byTuple", Schema.Tuple([Schema.Date, Schema.BigInt]), ({ id }) => [new Date(id), BigInt(id)] as const),
  Relay.nodes([
    Relay.nodeType(Book, {
      key: Schema.Int,
      keyOf: ({ id }) => id,
      find: (key) => Effect.succeed(Option.fromNullishOr(books.find(({ id }) => id === key)))
    }),
    Relay.nodeType(Copy, {
      key: Shelf,
      keyOf: ({ shelf }) => shelf,
      find: ({ row, aisle }) =>
        Effect.succeed(Option.fromNullishOr(copies.find(({ shelf }) => shelf.row === row && shelf.aisle === aisle)))
    })
  ])
)

export const connections = ["byPosition", "byNumber", "byString", "byTuple"]

/** Answers a request, with persisted queries kept in `queries`. */
export const execute = (request: { query?: string; extensions?: {} }, queries: Record<string, string> = {}) => {
  const store: PersistedQueries.Store = {
    get: (key) => Effect.sync(() => queries[key]),
    set: (key, query) => Effect.sync(() => (queries[key] = query))
  }
  return Api.interpreter(api, { wrappers: [PersistedQueries.automatic({ store })] }).pipe(
    Effect.flatMap((interpreter) => interpreter.execute(request)),
    Effect.runPromise
  )
}

export const persistedQuery = '{ byNumber(first: 2) { nodes { title } } } # "é"\n'

export const demoQuery = `{
  authors { id name books { id } }
  members { id name rentals { id } }
  books { id title copies available author { name } rentals { id rentedAt returnedAt member { name } } }
  catalog(first: 2) { edges { cursor node { id } } }
}`
