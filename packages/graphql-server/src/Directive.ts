/** Directives: define one, use it in annotations and fields, and read its uses back in a wrapper. */
import { Schema } from "effect"
import { type DirectiveLocation, getArgumentValues, GraphQLDirective, type GraphQLObjectType } from "graphql"
import type { SchemaElement } from "./internal/elements.ts"
import type { AnyField } from "./internal/versions/types.ts"
import type { DirectiveDefinition, DirectiveUse } from "./schema/definition/directives.ts"
import { InputTypes } from "./schema/derive/inputTypes.ts"
import { Registry } from "./schema/derive/registry.ts"
import { argumentSite } from "./schema/derive/sites.ts"
import { Faults } from "./schema/draft/faults.ts"
import { directivesOn, type FieldDeclaration, metaOf } from "./schema/draft/meta.ts"

export type { DirectiveUse as Use } from "./schema/definition/directives.ts"
export type { SchemaElement as Element } from "./internal/elements.ts"
export type { FieldDeclaration } from "./schema/draft/meta.ts"

/** Call it with its arguments to get a use. It joins a schema with its first use, or through `Api.declare`. */
export interface Directive<in out Args> {
  (...args: {} extends Args ? [args?: Args] : [args: Args]): DirectiveUse
  readonly definition: DirectiveDefinition
  /** The decoded arguments of each use on a type, a field or any other element of a built schema. */
  readonly read: (element: SchemaElement) => ReadonlyArray<Args>
}

/** Options of `make`. */
export interface Options<Args> {
  readonly locations: ReadonlyArray<`${DirectiveLocation}`>
  /** As the arguments of a field. They must encode and decode synchronously. */
  readonly args?: Args
  readonly repeatable?: boolean
  readonly description?: string
}

const readerOf = (definition: DirectiveDefinition): ((element: SchemaElement) => ReadonlyArray<unknown>) => {
  const struct = Schema.Struct(definition.args ?? {}) as unknown as Schema.Codec<unknown>
  const registry: Registry = new Registry(new Faults(), () => inputs)
  const inputs = new InputTypes(registry)
  const { configs, adapt } = inputs.fields(
    struct.ast,
    (arg) => argumentSite({ coordinate: `@${definition.name}`, name: "Directive" }, arg),
    "ARGUMENT_DEFINITION"
  )
  registry.finish()
  const directive = new GraphQLDirective({ name: definition.name, locations: [], args: configs })
  const decode = Schema.decodeUnknownSync(struct)
  return (element) =>
    directivesOn(element).flatMap((use) =>
      use.name.value === definition.name ? [decode(adapt(getArgumentValues(directive, use)))] : []
    )
}

/**
 * Defines a directive.
 *
 * ```ts
 * const role = Directive.make("role", { locations: ["FIELD_DEFINITION"], args: { is: Schema.String } })
 * field(Report, { directives: [role({ is: "admin" })], resolve })
 * ```
 */
export const make = <Args extends Schema.Struct.Fields = {}>(
  name: string,
  options: Options<Args>
): Directive<Schema.Struct.Type<Args>> => {
  const definition = { ...options, name }
  let reader: ReturnType<typeof readerOf> | undefined
  const read = (element: SchemaElement): ReadonlyArray<unknown> => (reader ??= readerOf(definition))(element)
  return Object.assign((args?: unknown): DirectiveUse => ({ definition, args }), { definition, read }) as Directive<
    Schema.Struct.Type<Args>
  >
}

/**
 * The places where a directive may speak of a field: the field itself, and then the same field of each interface of its
 * type. They include interfaces that `Api.exclude` has taken away, so that excluding one never opens what it guarded.
 */
export const declarationsOf = (parent: GraphQLObjectType, field: AnyField): ReadonlyArray<FieldDeclaration> => [
  { field, parent },
  ...parent
    .getInterfaces()
    .flatMap((type) => (field.name in type.getFields() ? [{ field: type.getFields()[field.name], parent: type }] : [])),
  ...(metaOf(field).unlisted ?? [])
]
