// How the entities refer to each other. The GraphQL fields and the REST endpoint both follow these.
import { Relation } from "@sycorax/effect-query"
import type { Author, Book, Member, Rental } from "./domain.ts"
import { Authors, Books, BooksByAuthor, Members, RentalsByBook, RentalsByMember } from "./sources.ts"

export const authorBooks = Relation.many(BooksByAuthor, (author: Author) => author.id)
export const bookAuthor = Relation.one(Authors, (book: Book) => book.authorId)
export const bookRentals = Relation.many(RentalsByBook, (book: Book) => book.id)
export const memberRentals = Relation.many(RentalsByMember, (member: Member) => member.id)
export const rentalBook = Relation.one(Books, (rental: Rental) => rental.bookId)
export const rentalMember = Relation.one(Members, (rental: Rental) => rental.memberId)

export const memberBooks = Relation.follow(memberRentals, rentalBook)
