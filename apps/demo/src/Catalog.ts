import type { Relay } from "@sycorax/graphql-server"
import { Context, Effect, Layer, Schema } from "effect"
import { SqlClient, type Statement } from "effect/sql"
import { Author, Book, Member, Rental } from "./domain.ts"

/** Up to `first` rows, starting after the id `after`. */
export interface Page {
  readonly first: number
  readonly after: number
}

type Read<Request, Row> = (request: Request) => Effect.Effect<ReadonlyArray<Row>>
type Ids = ReadonlyArray<number>

/** Reads the library. Each method is one statement, and gives its rows in the order of their ids. */
export class Catalog extends Context.Service<
  Catalog,
  {
    readonly authorPage: Read<Page, Author>
    readonly bookPage: Read<Page, Book>
    readonly memberPage: Read<Page, Member>
    readonly bookRange: Read<Relay.Page<number>, Book>
    /** One statement for each of the three tables. */
    readonly search: Read<string, Book | Author | Member>
    readonly authors: Read<Ids, Author>
    readonly books: Read<Ids, Book>
    readonly members: Read<Ids, Member>
    readonly rentals: Read<Ids, Rental>
    readonly booksByAuthor: Read<Ids, Book>
    readonly rentalsByBook: Read<Ids, Rental>
    readonly rentalsByMember: Read<Ids, Rental>
  }
>()("@sycorax/demo/Catalog") {
  static readonly layer: Layer.Layer<Catalog, never, SqlClient.SqlClient> = Layer.effect(
    Catalog,
    Effect.gen(function* () {
      const sql = yield* SqlClient.SqlClient

      // A statement takes a limited number of parameters, and a batch has no limit, so the ids travel as one array.
      const isIn = (column: string, ids: Ids) =>
        sql.onDialectOrElse({
          sqlite: () => sql`${sql(column)} IN (SELECT value FROM json_each(${JSON.stringify(ids)}))`,
          orElse: () => sql`${sql(column)} = ANY(${ids})`
        })

      // No caller can mend a failed statement or a malformed row, so both are defects.
      const reader = <Row>(table: string, schema: Schema.Decoder<Row>) => {
        const decode = Schema.decodeUnknownEffect(Schema.Array(schema))
        const read = (statement: Statement.Statement<object>) => Effect.orDie(Effect.flatMap(statement, decode))
        return {
          page: ({ first, after }: Page) =>
            read(sql`SELECT * FROM ${sql(table)} WHERE id > ${after} ORDER BY id LIMIT ${first}`),
          range: ({ after, before, direction, limit }: Relay.Page<number>) => {
            const bounds = [
              ...(after === undefined ? [] : [sql`id > ${after}`]),
              ...(before === undefined ? [] : [sql`id < ${before}`])
            ]
            const order = sql.literal(direction === "forward" ? "ASC" : "DESC")
            return read(sql`SELECT * FROM ${sql(table)} WHERE ${sql.and(bounds)} ORDER BY id ${order} LIMIT ${limit}`)
          },
          holding: (column: string, text: string) => {
            const pattern = `%${text.replaceAll(/[!%_]/g, "!$&")}%`
            return read(
              sql`SELECT * FROM ${sql(table)} WHERE lower(${sql(column)}) LIKE lower(${pattern}) ESCAPE '!' ORDER BY id LIMIT 10`
            )
          },
          by: (column: string) => (ids: Ids) =>
            read(sql`SELECT * FROM ${sql(table)} WHERE ${isIn(column, ids)} ORDER BY id`)
        }
      }

      const authors = reader("authors", Author)
      const books = reader("books", Book)
      const members = reader("members", Member)
      const rentals = reader("rentals", Rental)

      return Catalog.of({
        authorPage: authors.page,
        bookPage: books.page,
        memberPage: members.page,
        bookRange: books.range,
        search: (text) =>
          Effect.map(
            Effect.all([books.holding("title", text), authors.holding("name", text), members.holding("name", text)]),
            (found) => found.flat()
          ),
        authors: authors.by("id"),
        books: books.by("id"),
        members: members.by("id"),
        rentals: rentals.by("id"),
        booksByAuthor: books.by("author_id"),
        rentalsByBook: rentals.by("book_id"),
        rentalsByMember: rentals.by("member_id")
      })
    })
  )
}
