// Clients keep the cursors of this field, which hold a bare id. A connection that is free to choose its cursors needs
// only `Relay.fromTable(AllBooks, undefined, args)`.
import { Query } from "@sycorax/effect-query"
import { Table } from "@sycorax/effect-query/sql"
import { Api, Relay } from "@sycorax/graphql-server"
import { Cost } from "@sycorax/graphql-server/wrappers"
import { Schema } from "effect"
import { Book } from "../domain.ts"
import { Books } from "../tables.ts"
import { firstWhere } from "./page.ts"

const AllBooks = Table.all(Books)

const pageOfBooks = Relay.paged({ name: "catalog", key: Schema.Int, keyOf: (book: Book) => book.id })

const read = ({ after, before, direction, limit }: Relay.Page<number>) =>
  firstWhere(Table.orderBy(AllBooks, { id: direction === "forward" ? "asc" : "desc" }), limit, (sql) =>
    sql.and([
      ...(after === undefined ? [] : [sql`id > ${after}`]),
      ...(before === undefined ? [] : [sql`id < ${before}`])
    ])
  )

export const catalog = Api.query((field) => ({
  catalog: field(Relay.connection(Book, { totalCount: true }), {
    description: "All the books, a page at a time.",
    args: Relay.args,
    directives: [Cost.directive({ multipliers: ["first", "last"] })],
    resolve: Query.fn(function* (args: Relay.Args) {
      return { ...(yield* pageOfBooks(args, read)), totalCount: yield* Query.capture(AllBooks.count()) }
    })
  })
}))
