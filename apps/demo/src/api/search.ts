import { Query } from "@sycorax/effect-query"
import { Table } from "@sycorax/effect-query/sql"
import { Api } from "@sycorax/graphql-server"
import { Schema } from "effect"
import { Author, Book, Member } from "../domain.ts"
import { Authors, Books, Members } from "../tables.ts"
import { firstWhere } from "./page.ts"

const Person = Schema.Union([Author, Member]).annotate(Api.annotations({ name: "Person", kind: "interface" }))
const SearchResult = Schema.Union([Book, Person]).annotate({ identifier: "SearchResult" })

const Text = Schema.String.check(
  Schema.isBetweenLength(2, 100),
  // PostgreSQL's text cannot hold this character.
  Schema.makeFilter((text) => !text.includes("\0"), { expected: "text without a NUL character" })
)

const holding = <Row>(table: Table.Table<number, Row>, column: string, text: string) => {
  const pattern = `%${text.replaceAll(/[!%_]/g, "!$&")}%`
  return firstWhere(Table.all(table), 10, (sql) => sql`lower(${sql(column)}) LIKE lower(${pattern}) ESCAPE '!'`)
}

export const search = Api.query((field) => ({
  search: field(Schema.Array(SearchResult), {
    description: "Up to ten each of the books, authors and members whose titles or names hold the text.",
    args: { text: Text },
    resolve: ({ text }) =>
      Query.map(
        Query.all([holding(Books, "title", text), holding(Authors, "name", text), holding(Members, "name", text)]),
        (found) => found.flat()
      )
  })
}))
