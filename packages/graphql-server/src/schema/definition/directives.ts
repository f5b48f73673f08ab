import type { Schema } from "effect"
import type { DirectiveLocation } from "graphql"

export interface DirectiveDefinition {
  readonly name: string
  readonly locations: ReadonlyArray<`${DirectiveLocation}`>
  readonly args?: Schema.Struct.Fields | undefined
  readonly repeatable?: boolean | undefined
  readonly description?: string | undefined
}

/** A directive with its arguments, ready to be put on an element of a schema. */
export interface DirectiveUse {
  readonly definition: DirectiveDefinition
  readonly args: unknown
  /** Stays with the use through merging and renaming, as the resolver of a `@key` must. */
  readonly attachment?: unknown
}
