import { Api } from "@sycorax/graphql-server"
import { Schema } from "effect"
import { Catalog } from "../Catalog.ts"
import { Author, Book, Member } from "../domain.ts"

const Person = Schema.Union([Author, Member]).annotate(Api.annotations({ name: "Person", kind: "interface" }))
const SearchResult = Schema.Union([Book, Person]).annotate({ identifier: "SearchResult" })

const Text = Schema.String.check(
  Schema.isBetweenLength(2, 100),
  // PostgreSQL's text cannot hold this character.
  Schema.makeFilter((text) => !text.includes("\0"), { expected: "text without a NUL character" })
)

export const search = Api.query((field) => ({
  search: field(Schema.Array(SearchResult), {
    description: "Up to ten each of the books, authors and members whose titles or names hold the text.",
    args: { text: Text },
    resolve: ({ text }) => Catalog.use((catalog) => catalog.search(text))
  })
}))
