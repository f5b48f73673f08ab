// Pages of a whole table by id, for the fields that give a plain list.
import { Query } from "@sycorax/effect-query"
import { Table } from "@sycorax/effect-query/sql"
import type { Directive } from "@sycorax/graphql-server"
import { Cost } from "@sycorax/graphql-server/wrappers"
import { Effect, Schema } from "effect"
import type { SqlClient, SqlError, Statement } from "effect/sql"

/** The arguments of a field that lists a table. */
export const page = {
  first: Schema.Int.check(Schema.isBetween({ minimum: 0, maximum: 10_000 }))
    .annotate({ description: "How many to list, at most 10,000." })
    .pipe(Schema.withDecodingDefault(Effect.succeed(20))),
  after: Schema.Int.annotate({ description: "The last id of the previous page." }).pipe(
    Schema.withDecodingDefault(Effect.succeed(0))
  )
}

/** Such a field, with all that is selected beneath it, costs as many times over as the rows that it asks for. */
export const costPerRow: Directive.Use = Cost.directive({ multipliers: ["first"] })

type Rows<Row> = Query.Query<ReadonlyArray<Row>, SqlError.SqlError | Table.InvalidCursor, SqlClient.SqlClient>

/** The first rows of a list for which a condition holds. */
export const firstWhere = <Row>(
  list: Table.List<void, Row>,
  first: number,
  condition: (sql: Statement.Constructor) => Statement.Fragment
): Rows<Row> => Query.map(Table.where(list, condition).page(undefined, { first }), ({ rows }) => rows)

/** The resolver of such a field. */
export const pageOf =
  <Row>(table: Table.Table<number, Row>) =>
  ({ first, after }: Schema.Struct.Type<typeof page>): Rows<Row> =>
    firstWhere(Table.all(table), first, (sql) => sql`id > ${after}`)
