import { DataSource, Query, type QueryRun, Relation } from "@sycorax/effect-query"
import { type Cause, Context, Effect, type Option, Request, type Result } from "effect"
import { expectTypeOf } from "vitest"

type Book = { readonly id: number; readonly sequelId: number | null }
type Down = { readonly _tag: "Down" }
class Db extends Context.Service<Db, { books(ids: ReadonlyArray<number>): Effect.Effect<Array<Book>, Down> }>()("Db") {}

const Books = DataSource.byKey({
  name: "Books",
  load: (ids: ReadonlyArray<number>) => Db.use((db) => db.books(ids)),
  key: (book) => book.id
})
const Titles = DataSource.ordered({ name: "Titles", load: async (ids: ReadonlyArray<number>) => ids.map(String) })
const Nested = DataSource.ordered({
  name: "Nested",
  load: (ids: ReadonlyArray<number>) => Query.forEach(ids, Books.get)
})

expectTypeOf(Books.get(1)).toEqualTypeOf<Query.Query<Book, Down, Db>>()
expectTypeOf(Titles.find(1)).toEqualTypeOf<Query.Query<Option.Option<string>>>()
expectTypeOf(Nested.get(1)).toEqualTypeOf<Query.Query<Book, Down, Db>>()
expectTypeOf(Effect.asVoid(Titles.get(1))).toEqualTypeOf<Effect.Effect<void, never, QueryRun>>()
expectTypeOf(Query.run(Books.get(1))).toEqualTypeOf<Effect.Effect<Book, Down, Db>>()
expectTypeOf(Titles.get(1).pipe(Query.run)).toEqualTypeOf<Effect.Effect<string>>()

// @ts-expect-error a query needs a run
Effect.runPromise(Titles.get(1))
// @ts-expect-error the key is a number
Books.get("1")

expectTypeOf(Query.all([Books.get(1), Titles.get(1)])).toEqualTypeOf<Query.Query<[Book, string], Down, Db>>()
expectTypeOf(Query.all({ title: Titles.get(1) })).toEqualTypeOf<Query.Query<{ title: string }>>()
expectTypeOf(Query.all(new Set([Titles.get(1)]))).toEqualTypeOf<Query.Query<Array<string>>>()
expectTypeOf(Query.all([1].map(Titles.get))).toEqualTypeOf<Query.Query<Array<string>>>()
expectTypeOf(Query.zipParRight(Books.get(1), Titles.get(1))).toEqualTypeOf<Query.Query<string, Down, Db>>()
expectTypeOf(Query.result(Books.get(1))).toEqualTypeOf<Query.Query<Result.Result<Book, Down>, never, Db>>()
expectTypeOf(Books.get(1).pipe(Query.catchTag("Down", () => Titles.get(1)))).toEqualTypeOf<
  Query.Query<Book | string, never, Db>
>()
expectTypeOf(Query.mapDataSources(Titles.get(1), DataSource.timeout(5))).toEqualTypeOf<
  Query.Query<string, Cause.TimeoutError>
>()
expectTypeOf(
  Query.fn(function* (id: number) {
    return yield* Titles.get((yield* Books.get(id)).id)
  })
).toEqualTypeOf<(id: number) => Query.Query<string, Down, Db>>()

class Put extends Request.TaggedClass("Put")<{}, void, "full"> {}
class Read extends Request.TaggedClass("Read")<{}, number, "absent"> {}
const Store = DataSource.make<Put | Read, Down>({ name: "Store", load: () => Effect.void })
expectTypeOf(Query.request(new Read(), Store)).toEqualTypeOf<Query.Query<number, "absent" | Down>>()

const sequel = Relation.optional(Books, (book: Book) => book.sequelId)
const title = Relation.one(Titles, (book: Book) => book.id)
const shelf = Relation.manyByKeys(Books, (ids: Array<number>) => ids)
declare const book: Book

expectTypeOf(Relation.follow(sequel, title).get(book)).toEqualTypeOf<Query.Query<Option.Option<string>, Down, Db>>()
expectTypeOf(Relation.follow(shelf, sequel).get([])).toEqualTypeOf<Query.Query<ReadonlyArray<Book>, Down, Db>>()
expectTypeOf(Relation.all({ title }).get(book)).toEqualTypeOf<Query.Query<{ readonly title: string }>>()
expectTypeOf(shelf.pipe(Relation.expand({ title })).get([])).toEqualTypeOf<
  Query.Query<
    ReadonlyArray<{ readonly id: number; readonly sequelId: number | null; readonly title: string }>,
    Down,
    Db
  >
>()
// @ts-expect-error a title has no sequel
Relation.follow(title, sequel)
// @ts-expect-error the input must suit every relation
Relation.all({ title, shelf }).get(book)
