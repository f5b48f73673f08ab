import { Schema } from "effect"

export class Author extends Schema.Class<Author>("Author")({
  id: Schema.Int,
  name: Schema.String
}) {}

export class Book extends Schema.Class<Book>("Book")({
  id: Schema.Int,
  title: Schema.String,
  authorId: Schema.Int,
  copies: Schema.Int.annotate({ description: "The number of copies that the library owns." }),
  available: Schema.Int.annotate({ description: "The number of copies on the shelf." })
}) {}

export class Member extends Schema.Class<Member>("Member")({
  id: Schema.Int,
  name: Schema.String
}) {}

export class Rental extends Schema.Class<Rental>("Rental")({
  id: Schema.Int,
  bookId: Schema.Int,
  memberId: Schema.Int,
  rentedAt: Schema.DateTimeUtcFromString,
  returnedAt: Schema.OptionFromNullOr(Schema.DateTimeUtcFromString)
}) {}
