import { Schema } from "effect"

export class BookNotFound extends Schema.TaggedError<BookNotFound>()("BookNotFound", { book: Schema.Int }) {
  override get message(): string {
    return `There is no book ${this.book}.`
  }
}

export class MemberNotFound extends Schema.TaggedError<MemberNotFound>()("MemberNotFound", { member: Schema.Int }) {
  override get message(): string {
    return `There is no member ${this.member}.`
  }
}

export class RentalNotFound extends Schema.TaggedError<RentalNotFound>()("RentalNotFound", { rental: Schema.Int }) {
  override get message(): string {
    return `There is no rental ${this.rental}.`
  }
}

export class OutOfStock extends Schema.TaggedError<OutOfStock>()("OutOfStock", { book: Schema.Int }) {
  override get message(): string {
    return `Every copy of book ${this.book} is rented.`
  }
}

export class AlreadyReturned extends Schema.TaggedError<AlreadyReturned>()("AlreadyReturned", { rental: Schema.Int }) {
  override get message(): string {
    return `Rental ${this.rental} has already been returned.`
  }
}
