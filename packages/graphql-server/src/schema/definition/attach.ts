import { Schema } from "effect"
import { contextUseOf } from "./contextUse.ts"
import { type Api, type Extension, type FieldDefinition, makeApi } from "./definition.ts"
import type { DirectiveUse } from "./directives.ts"
import type { Fields } from "./Field.ts"

/** What an extension may add to its type beside fields. */
export interface ExtendOptions {
  readonly directives?: ReadonlyArray<DirectiveUse>
  /** Interfaces, for a type that is declared where they are not known. */
  readonly implements?: ReadonlyArray<Schema.Constraint>
}

type FieldConfig = Omit<FieldDefinition, "type" | "contextUse">

const objectField = (
  type: Schema.Constraint,
  { resolveAll, ...config }: FieldConfig & { readonly resolveAll?: FieldDefinition["resolve"] }
): FieldDefinition => {
  // With both there is no telling which is meant, so that is the same mistake as having neither.
  const resolve = resolveAll === undefined ? config.resolve : config.resolve === undefined ? resolveAll : undefined
  return { ...config, type, resolve: resolve!, isJoint: resolveAll !== undefined, contextUse: contextUseOf(resolve, 3) }
}

const rootField = (
  type: Schema.Constraint,
  {
    resolve,
    guard,
    ...config
  }: Omit<FieldConfig, "guard"> & {
    readonly resolve: (args: unknown, context: unknown) => unknown
    readonly guard?: (args: unknown) => unknown
  }
): FieldDefinition => ({
  ...config,
  type,
  contextUse: contextUseOf(resolve, 2),
  guard: typeof guard === "function" ? (_root, args) => guard(args) : guard,
  resolve: typeof resolve === "function" ? (_root, args, context) => resolve(args, context) : resolve
})

// Being strict is a matter of types alone.
const rootBuilder = Object.assign(rootField, { strict: rootField })
const objectBuilder = Object.assign(objectField, { strict: objectField })

/** A `Field` is a `FieldDefinition` whose resolver has passed the checks of the builder's type. */
export const attach = <Builder, R>(
  target: Extension["target"],
  define: (field: Builder) => Fields,
  options?: ExtendOptions & Pick<Extension, "overrides">
): Api<R> => {
  const field = (typeof target === "string" ? rootBuilder : objectBuilder) as Builder
  return makeApi({
    ...options,
    kind: "extension",
    target,
    fields: () => define(field) as unknown as Record<string, FieldDefinition>
  })
}

/** What is wrong with a field that no type checker has seen, as when Node runs a `.ts` file. */
export const mistakeIn = ({ type, resolve, guard, args = {}, errors = [] }: FieldDefinition): string | undefined => {
  if (!Schema.isSchema(type)) return "A field is field(schema, { resolve }), and its first argument must be a Schema."
  if (typeof resolve !== "function")
    return 'The field needs a function as its "resolve". One of Api.extend may have "resolveAll" in its place.'
  if (guard !== undefined && typeof guard !== "function") return 'The "guard" must be a function.'
  if (Schema.isSchema(args) || !Object.values(args).every(Schema.isSchema))
    return 'The "args" must be Schemas by name, such as { id: Schema.Int } or the fields of a struct.'
  if (!errors.every(Schema.isSchema)) return 'Each of the "errors" must be a Schema. Use Schema.TaggedError.'
  return undefined
}
