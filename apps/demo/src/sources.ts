// A resolver asks a source for one key. The source gathers the keys of all resolvers into one `load`.
import { DataSource } from "@sycorax/effect-query"
import { Catalog } from "./Catalog.ts"

export const Authors = DataSource.byKey({
  name: "Authors",
  load: (ids: ReadonlyArray<number>) => Catalog.use((catalog) => catalog.authors(ids)),
  key: (author) => author.id
})

export const Books = DataSource.byKey({
  name: "Books",
  load: (ids: ReadonlyArray<number>) => Catalog.use((catalog) => catalog.books(ids)),
  key: (book) => book.id
})

export const Members = DataSource.byKey({
  name: "Members",
  load: (ids: ReadonlyArray<number>) => Catalog.use((catalog) => catalog.members(ids)),
  key: (member) => member.id
})

export const Rentals = DataSource.byKey({
  name: "Rentals",
  load: (ids: ReadonlyArray<number>) => Catalog.use((catalog) => catalog.rentals(ids)),
  key: (rental) => rental.id
})

export const BooksByAuthor = DataSource.grouped({
  name: "BooksByAuthor",
  load: (ids: ReadonlyArray<number>) => Catalog.use((catalog) => catalog.booksByAuthor(ids)),
  key: (book) => book.authorId
})

export const RentalsByBook = DataSource.grouped({
  name: "RentalsByBook",
  load: (ids: ReadonlyArray<number>) => Catalog.use((catalog) => catalog.rentalsByBook(ids)),
  key: (rental) => rental.bookId
})

export const RentalsByMember = DataSource.grouped({
  name: "RentalsByMember",
  load: (ids: ReadonlyArray<number>) => Catalog.use((catalog) => catalog.rentalsByMember(ids)),
  key: (rental) => rental.memberId
})
