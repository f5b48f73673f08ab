import { Data } from "effect"

/** One reason why an API has no GraphQL schema. */
export interface SchemaFault {
  /** Where it is, as a schema coordinate such as `Book.author` or `Query.book(id:)`. */
  readonly coordinate: string
  /** What is wrong, and the way out. */
  readonly message: string
}

/** The failure to derive a GraphQL schema. It lists every fault, and so does its message. */
export class SchemaFaults extends Data.TaggedError("SchemaFaults")<{ readonly faults: ReadonlyArray<SchemaFault> }> {
  override get message(): string {
    const count = this.faults.length === 1 ? "1 fault" : `${this.faults.length} faults`
    return [`The API has ${count}:`, ...this.faults.map((fault) => `- ${fault.coordinate}: ${fault.message}`)].join(
      "\n"
    )
  }
}
