import type { Schema } from "effect"
import type { Resolver } from "./resolvers.ts"

/** A field as its author declared it, with its types erased. */
export interface FieldDefinition {
  readonly type: Schema.Constraint
  readonly args?: Schema.Struct.Fields | undefined
  readonly errors?: ReadonlyArray<Schema.Constraint> | undefined
  readonly description?: string | undefined
  readonly deprecated?: string | undefined
  readonly resolve: Resolver
}

/** Fields for a root type or for the type of a Schema. An API is a list of these. */
export interface Extension {
  readonly target: "Query" | "Mutation" | Schema.Constraint
  /** Called when the schema is derived, so that modules which import each other have all been loaded. */
  readonly fields: () => Readonly<Record<string, FieldDefinition>>
}
