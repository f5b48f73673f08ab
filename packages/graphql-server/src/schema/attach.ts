import type { Schema } from "effect"
import { type Api, type DirectiveUse, type Extension, type FieldDefinition, makeApi } from "./definition.ts"
import type { Fields } from "./Field.ts"

/** What an extension may add to its type beside fields. */
export interface ExtendOptions {
  readonly directives?: ReadonlyArray<DirectiveUse>
  /** Interfaces, for a type that is declared where they are not known. */
  readonly implements?: ReadonlyArray<Schema.Constraint>
}

type FieldConfig = Omit<FieldDefinition, "type" | "takesContext">

const objectField = (type: Schema.Constraint, config: FieldConfig): FieldDefinition => ({
  ...config,
  type,
  takesContext: config.resolve.length > 2
})

const rootField = (
  type: Schema.Constraint,
  { resolve, ...config }: FieldConfig & { readonly resolve: (args: unknown, context: unknown) => unknown }
): FieldDefinition => ({
  ...config,
  type,
  takesContext: resolve.length > 1,
  resolve: (_root, args, context) => resolve(args, context)
})

/** A `Field` is a `FieldDefinition` whose resolver has passed the checks of the builder's type. */
export const attach = <Builder, R>(
  target: Extension["target"],
  define: (field: Builder) => Fields,
  options?: ExtendOptions & Pick<Extension, "overrides">
): Api<R> => {
  const field = (typeof target === "string" ? rootField : objectField) as Builder
  return makeApi({
    ...options,
    kind: "extension",
    target,
    fields: () => define(field) as unknown as Record<string, FieldDefinition>
  })
}
