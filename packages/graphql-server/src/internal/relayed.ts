import { GraphQLError, type GraphQLFormattedError } from "graphql"

/**
 * An error of another server, which stands in its data at the null that it left. It is reported at the field that
 * failed there, which may be further down, and after the other errors beneath that null.
 */
export class RelayedError extends GraphQLError {
  /** The rest of the path, from the null to the field that failed. */
  readonly beneath: ReadonlyArray<string | number>
  readonly earlier: ReadonlyArray<RelayedError>

  constructor(
    { message, extensions }: Pick<GraphQLFormattedError, "message" | "extensions">,
    beneath: ReadonlyArray<string | number> = [],
    earlier: ReadonlyArray<RelayedError> = []
  ) {
    super(message, { extensions })
    this.beneath = beneath
    this.earlier = earlier
  }
}
