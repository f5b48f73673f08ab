import { DataSource, Relation } from "@sycorax/effect-query"
import { Option } from "effect"
import { beforeEach, describe, expect, it } from "vitest"
import { run } from "./support.ts"

class Rental {
  constructor(id, memberId, bookId) {
    Object.assign(this, { id, memberId, bookId })
  }
}

const books = [
  { id: 0, sequelId: 1 },
  { id: 1, sequelId: null },
  { id: 2, sequelId: 99 }
]
const allRentals = [new Rental(0, 1, 0), new Rental(1, 1, 1), new Rental(2, 2, 0)]
const [ada, bo, cy] = [1, 2, 3].map((id) => ({ id }))

let calls = []
beforeEach(() => void (calls = []))
const Books = DataSource.byKey({
  name: "Books",
  load: (ids) => (calls.push(`Books ${ids}`), books),
  key: (book) => book.id
})
const RentalsOf = DataSource.grouped({
  name: "Rentals",
  load: (ids) => (calls.push(`Rentals ${ids}`), allRentals),
  key: (rental) => rental.memberId
})

const rentals = Relation.many(RentalsOf, (member) => member.id)
const book = Relation.one(Books, (rental) => rental.bookId)
const sequel = Relation.optional(Books, (book) => book.sequelId)

describe("a relation", () => {
  it("gives a value, an Option or a list, by its cardinality", async () => {
    expect(await run(book.get(allRentals[1]))).toBe(books[1])
    expect(await run(sequel.getAll(books))).toEqual([Option.some(books[1]), Option.none(), Option.none()])
    expect(await run(Relation.optional(Books, Option.some).get(0))).toEqual(Option.some(books[0]))
    expect(await run(rentals.get(cy))).toEqual([])
    expect(await run(Relation.manyByKeys(Books, (shelf) => shelf.ids).get({ ids: [2, 0] }))).toEqual([
      books[2],
      books[0]
    ])
  })

  it("is followed for many inputs in one batch a level, each key once", async () => {
    expect(await run(Relation.follow(rentals, book).getAll([ada, bo, cy]))).toEqual([
      [books[0], books[1]],
      [books[0]],
      []
    ])
    expect(calls).toEqual(["Rentals 1,2,3", "Books 0,1"])
  })

  it.each([
    ["one, then optional", Relation.follow(book, sequel), allRentals[0], "optional", Option.some(books[1])],
    ["optional, then optional", Relation.follow(sequel, sequel), books[0], "optional", Option.none()],
    ["optional, then one", Relation.follow(sequel, Relation.self()), books[0], "optional", Option.some(books[1])],
    ["optional, then many", Relation.follow(sequel, rentals), books[1], "many", []],
    ["many, then optional", rentals.pipe(Relation.follow(book), Relation.follow(sequel)), ada, "many", [books[1]]],
    ["many, then many", Relation.follow(rentals, rentals), ada, "many", allRentals.slice(0, 2)]
  ])("follows %s", async (_, relation, input, cardinality, expected) => {
    expect([relation.cardinality, await run(relation.get(input))]).toEqual([cardinality, expected])
  })

  it("gives several from one input as a record, concurrently", async () => {
    const page = Relation.all({
      member: Relation.self(),
      rentals,
      favourite: Relation.one(Books, (member) => member.id),
      unwanted: undefined
    })
    expect(await run(page.get(bo))).toStrictEqual({ member: bo, rentals: [allRentals[2]], favourite: books[2] })
  })

  it("keeps the left side when expanded, and leaves the cached row as it was", async () => {
    const [rental] = await run(Relation.expand(rentals, { book: Relation.expand(book, { sequel }) }).get(bo))
    expect(rental).toEqual({ ...allRentals[2], book: { ...books[0], sequel: Option.some(books[1]) } })
    expect([rental instanceof Rental, "book" in allRentals[2]]).toEqual([true, false])
  })
})
