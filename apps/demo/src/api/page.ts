import type { Directive } from "@sycorax/graphql-server"
import { Cost } from "@sycorax/graphql-server/wrappers"
import { Effect, Schema } from "effect"

/** The arguments of a field that lists a table. */
export const page = {
  first: Schema.Int.check(Schema.isBetween({ minimum: 0, maximum: 10_000 }))
    .annotate({ description: "How many to list, at most 10,000." })
    .pipe(Schema.withDecodingDefault(Effect.succeed(20))),
  after: Schema.Int.annotate({ description: "The last id of the previous page." }).pipe(
    Schema.withDecodingDefault(Effect.succeed(0))
  )
}

/** Such a field, with all that is selected beneath it, costs as many times over as the rows that it asks for. */
export const costPerRow: Directive.Use = Cost.directive({ multipliers: ["first"] })
