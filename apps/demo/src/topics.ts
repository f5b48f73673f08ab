import { Topic } from "@sycorax/graphql-server"
import { Rental } from "./domain.ts"

/** A rental that has just been made or returned. Its key is the id of the book. */
export const RentalChanges = Topic.make("rentals", Rental)
