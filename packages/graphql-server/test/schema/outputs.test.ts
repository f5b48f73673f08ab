import { Api, Scalar } from "@sycorax/graphql-server"
import { DateTime, Effect, Option, Redacted, Schema } from "effect"
import { expect, test } from "vitest"
import { run, sdl } from "./support.ts"

/** An API whose one field, `it`, returns the value. */
const serving = <S extends Schema.Top>(type: S, value: S["Type"]) =>
  Api.query((field) => ({ it: field(type as Schema.Top, { resolve: () => value }) })) as Api.Api

const instant = "2030-01-31T12:00:00.000Z"
const withDefault = Schema.withDecodingDefaultKey

test.each<[string, Schema.Top, unknown, string, unknown]>([
  ["a checked integer", Schema.Int.check(Schema.isGreaterThan(0)), 1, "Int!", 1],
  ["an integer by a group of checks", Schema.Number.check(Schema.isInt32()), 1, "Int!", 1],
  ["a number", Schema.Finite, 1.5, "Float!", 1.5],
  ["a brand", Schema.String.pipe(Schema.brand("Isbn")), "x", "String!", "x"],
  ["a branded and checked ID", Scalar.ID.check(Schema.isMinLength(1)).pipe(Schema.brand("Id")), "x", "ID!", "x"],
  ["an integer ID", Scalar.id(Schema.Int), 7, "ID!", "7"],
  ["number literals", Schema.Literals([1, 2]), 2, "Int!", 2],
  ["a transformation", Schema.FiniteFromString, 5, "String!", "5"],
  ["a Date", Schema.Date, new Date(instant), "DateTime!", instant],
  ["a Date stored as a number", Schema.DateFromMillis, new Date(instant), "DateTime!", instant],
  ["a DateTime", Schema.DateTimeUtcFromString, DateTime.makeUnsafe(instant), "DateTime!", instant],
  ["null", Schema.NullOr(Schema.FiniteFromString), null, "String", null],
  ["none", Schema.Option(Schema.Int), Option.none(), "Int", null],
  ["some", Schema.OptionFromNullOr(Schema.FiniteFromString), Option.some(5), "String", "5"],
  ["a list", Schema.NonEmptyArray(Schema.Option(Schema.Int)), [Option.some(1), Option.none()], "[Int]!", [1, null]]
])("%s has its GraphQL type and value", async (_, schema, value, type, expected) => {
  const api = serving(schema, value)
  expect(sdl(api)).toContain(`type Query { it: ${type} }`)
  expect(await run(api, "{ it }")).toEqual({ data: { it: expected } })
})

test("a key is nullable if it is optional, and not because it has a default", async () => {
  const Row = Schema.TaggedStruct("Row", {
    a: Schema.optionalKey(Schema.Int),
    b: Schema.optional(Schema.FiniteFromString),
    c: Schema.OptionFromOptionalKey(Schema.Int),
    d: Schema.Int.pipe(withDefault(Effect.succeed(1), { encodingStrategy: "omit" }))
  })
  const api = serving(Row, Row.make({ c: Option.some(3), d: 4 }))
  expect(sdl(api)).toContain("type Row { a: Int b: String c: Int d: Int! }")
  expect(await run(api, "{ it { a b c d } }")).toEqual({ data: { it: { a: null, b: null, c: 3, d: 4 } } })
})

test("literal unions and enums are enums, named after their place if they have no name", async () => {
  const Book = Schema.TaggedStruct("Book", {
    genre: Schema.Union([Schema.Literals(["poetry", "sci-fi"]), Schema.Literal("drama")]),
    size: Schema.optional(Schema.Enum({ Small: 0, Large: 1 }).annotate({ identifier: "Size" }))
  })
  const api = serving(Book, Book.make({ genre: "sci-fi", size: 1 }))
  expect(sdl(api)).toContain("enum BookGenre { poetry sci_fi drama } enum Size { Small Large }")
  expect(await run(api, "{ it { genre size } }")).toEqual({ data: { it: { genre: "sci_fi", size: "Large" } } })
})

test("a tagged union is a union whose members are named by their tags", async () => {
  const Shape = Schema.TaggedUnion({ Circle: { radius: Schema.Int }, Square: { side: Schema.Int } })
  const api = serving(Schema.Array(Shape.annotate({ identifier: "Shape" })), [
    { _tag: "Square", side: 2 },
    { _tag: "Circle", radius: 1 }
  ])
  expect(sdl(api)).toContain("union Shape = Circle | Square type Circle { radius: Int! }")
  expect(await run(api, "{ it { __typename ... on Circle { radius } } }")).toEqual({
    data: { it: [{ __typename: "Square" }, { __typename: "Circle", radius: 1 }] }
  })
})

test("a union of untagged classes tells a subclass from its base", async () => {
  class User extends Schema.Class<User>("app/User")({ name: Schema.String }) {}
  class Admin extends User.extend<Admin>("Admin")({ level: Schema.Int }) {}
  const api = serving(Schema.Array(Schema.Union([User, Admin])), [
    new Admin({ name: "a", level: 1 }),
    new User({ name: "u" })
  ])
  expect(await run(api, "{ it { __typename } }")).toEqual({
    data: { it: [{ __typename: "Admin" }, { __typename: "User" }] }
  })
})

test("a class is one type through recursion, Option and optional keys, and keeps its extensions", async () => {
  class Link extends Schema.Class<Link>("Link")({
    id: Schema.FiniteFromString,
    next: Schema.optionalKey(Schema.suspend((): Schema.Codec<Link, unknown> => Link))
  }) {}
  const api = Api.merge(
    serving(Schema.OptionFromNullOr(Link), Option.some(new Link({ id: 1, next: new Link({ id: 2 }) }))),
    Api.extend(Link, (field) => ({ twice: field(Schema.Int, { resolve: (link) => Number(link.id) * 2 }) }))
  )
  expect(sdl(api)).toBe("type Query { it: Link } type Link { id: String! next: Link twice: Int! }")
  expect(await run(api, "{ it { id next { twice next { id } } } }")).toEqual({
    data: { it: { id: "1", next: { twice: 4, next: null } } }
  })
})

test("encodeKeys renames a field, and a Redacted key is no field", async () => {
  const User = Schema.Struct({ fullName: Schema.String, secret: Schema.RedactedFromValue(Schema.String) })
    .annotate({ identifier: "User" })
    .pipe(Schema.encodeKeys({ fullName: "name" }))
  const api = serving(User, { fullName: "Ada", secret: Redacted.make("x") })
  expect(sdl(api)).toContain("type User { name: String! }")
  expect(await run(api, "{ it { name } }")).toEqual({ data: { it: { name: "Ada" } } })
})

test("descriptions are found on nodes, checks and keys, and a type's is not repeated on its uses", () => {
  const Page = Schema.Struct({ n: Schema.Int }).annotate({ identifier: "Page", description: "T" })
  const Book = Schema.TaggedStruct("Book", {
    a: Schema.Int.annotate({ description: "A" }).check(Schema.isGreaterThan(0)),
    b: Schema.String.annotateKey({ description: "B" }),
    c: Schema.NullOr(Page)
  })
  const api = Api.query((field) => ({
    it: field(Schema.NullOr(Book), { description: "F", deprecated: "Old.", resolve: () => null })
  }))
  expect(sdl(api)).toBe(
    'type Query { """F""" it: Book @deprecated(reason: "Old.") } ' +
      'type Book { """A""" a: Int! """B""" b: String! c: Page } """T""" type Page { n: Int! }'
  )
})
