import { Topic } from "@sycorax/graphql-server"
import { Context, DateTime, Effect, Layer, Schema } from "effect"
import { SqlClient } from "effect/sql"
import { Rental } from "./domain.ts"
import { AlreadyReturned, BookNotFound, MemberNotFound, OutOfStock, RentalNotFound } from "./errors.ts"
import { RentalChanges } from "./topics.ts"

const decodeRental = Schema.decodeUnknownEffect(Rental)
const now = Effect.map(DateTime.now, DateTime.formatIso)

/**
 * Rents and returns books, each in one transaction, and announces the rental once that is committed.
 *
 * Both decide by a conditional update, never by a read followed by a write. The update locks its row,
 * so of two rivals exactly one wins, even on a database that runs transactions side by side.
 */
export class Lending extends Context.Service<
  Lending,
  {
    readonly rent: (book: number, member: number) => Effect.Effect<Rental, BookNotFound | MemberNotFound | OutOfStock>
    readonly return: (rental: number) => Effect.Effect<Rental, RentalNotFound | AlreadyReturned>
  }
>()("@sycorax/demo/Lending") {
  static readonly layer: Layer.Layer<Lending, never, SqlClient.SqlClient | Topic.Broker> = Layer.effect(
    Lending,
    Effect.gen(function* () {
      const sql = yield* SqlClient.SqlClient
      const broker = yield* Topic.Broker

      // By now the rental is a fact: a broker that is down must not fail it, nor a client that leaves silence it.
      const announce = (rental: Rental) =>
        RentalChanges.publish(rental, rental.bookId).pipe(
          Effect.provideService(Topic.Broker, broker),
          Effect.catch((error) => Effect.logWarning(`Rental ${rental.id} was not announced. ${error.message}`)),
          Effect.uninterruptible
        )

      const exists = (table: string, id: number) =>
        Effect.map(sql`SELECT 1 FROM ${sql(table)} WHERE id = ${id}`, (rows) => rows.length > 0)

      return Lending.of({
        rent: Effect.fn("Lending.rent")(
          function* (book: number, member: number) {
            if (!(yield* exists("members", member))) return yield* new MemberNotFound({ member })
            const claimed = yield* sql`
              UPDATE books SET available = available - 1 WHERE id = ${book} AND available > 0 RETURNING id`
            if (claimed.length === 0) {
              return yield* (yield* exists("books", book)) ? new OutOfStock({ book }) : new BookNotFound({ book })
            }
            const [row] = yield* sql`
              INSERT INTO rentals (book_id, member_id, rented_at) VALUES (${book}, ${member}, ${yield* now}) RETURNING *`
            return yield* decodeRental(row)
          },
          sql.withTransaction,
          Effect.tap(announce),
          Effect.catchTag(["SqlError", "SchemaError"], Effect.die)
        ),

        return: Effect.fn("Lending.return")(
          function* (rental: number) {
            const closed = yield* sql`
              UPDATE rentals SET returned_at = ${yield* now} WHERE id = ${rental} AND returned_at IS NULL RETURNING *`
            if (closed.length === 0) {
              const known = yield* exists("rentals", rental)
              return yield* known ? new AlreadyReturned({ rental }) : new RentalNotFound({ rental })
            }
            const returned = yield* decodeRental(closed[0])
            yield* sql`UPDATE books SET available = available + 1 WHERE id = ${returned.bookId}`
            return returned
          },
          sql.withTransaction,
          Effect.tap(announce),
          Effect.catchTag(["SqlError", "SchemaError"], Effect.die)
        )
      })
    })
  )
}
