// One REST endpoint, served from the same tables as the GraphQL API.
import { Query, Relation } from "@sycorax/effect-query"
import { Effect, Layer, Schema } from "effect"
import { HttpApi, HttpApiBuilder, HttpApiEndpoint, HttpApiGroup, HttpApiSchema } from "effect/http-api"
import { Author, Book, Member, Rental } from "./domain.ts"
import { MemberNotFound } from "./errors.ts"
import { Authors, Books, Members, RentalsByMember } from "./tables.ts"

const Expansion = Schema.Literals(["book", "book.author", "member"])

const ExpandedRental = Schema.Struct({
  ...Rental.fields,
  book: Schema.optionalKey(Schema.Struct({ ...Book.fields, author: Schema.optionalKey(Author) })),
  member: Schema.optionalKey(Member)
})

const restApi = HttpApi.make("Library").add(
  HttpApiGroup.make("members").add(
    HttpApiEndpoint.get("rentals", "/members/:id/rentals", {
      params: { id: Schema.Int.check(Schema.isInt32()) },
      query: { expand: Schema.optionalKey(Schema.Array(Expansion)) },
      success: Schema.Array(ExpandedRental),
      error: MemberNotFound.pipe(HttpApiSchema.status(404))
    })
  )
)

const memberRentals = Relation.many(RentalsByMember, (member: Member) => member.id)
const rentalBook = Relation.one(Books, (rental: Rental) => rental.bookId)
const rentalMember = Relation.one(Members, (rental: Rental) => rental.memberId)
const bookAuthor = Relation.one(Authors, (book: Book) => book.authorId)

const rentalsOf = Query.fn(function* (id: number, expand: ReadonlyArray<typeof Expansion.Type>) {
  const wants = (...names: ReadonlyArray<typeof Expansion.Type>): boolean => names.some((name) => expand.includes(name))
  const book = Relation.expand(rentalBook, { author: wants("book.author") ? bookAuthor : undefined })
  const fields = {
    book: wants("book", "book.author") ? book : undefined,
    member: wants("member") ? rentalMember : undefined
  }
  const member = yield* Query.someOrFail(Members.find(id), () => new MemberNotFound({ member: id }))
  return yield* Relation.expand(memberRentals, fields).get(member)
})

const handlers = HttpApiBuilder.group(restApi, "members", (on) =>
  on.handle("rentals", ({ params, query }) =>
    Query.run(rentalsOf(params.id, query.expand ?? [])).pipe(Effect.catchTag("SqlError", Effect.die))
  )
)

export const rest = Layer.provide(HttpApiBuilder.layer(restApi), handlers)
