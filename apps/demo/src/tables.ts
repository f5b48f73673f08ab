// All that the service reads. A resolver asks for one key, and the keys of all resolvers go into one statement.
import { Table } from "@sycorax/effect-query/sql"
import { Author, Book, Member, Rental } from "./domain.ts"

export const Authors = Table.make({ name: "authors", row: Author, key: "id" })
export const Books = Table.make({ name: "books", row: Book, key: "id" })
export const Members = Table.make({ name: "members", row: Member, key: "id" })
export const Rentals = Table.make({ name: "rentals", row: Rental, key: "id" })

export const BooksByAuthor = Table.by(Books, "authorId")
export const BooksByMember = Table.through(Books, { name: "rentals", from: "member_id", to: "book_id" })
export const RentalsByBook = Table.by(Rentals, "bookId")
export const RentalsByMember = Table.by(Rentals, "memberId")
