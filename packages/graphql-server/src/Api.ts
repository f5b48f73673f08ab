/** A GraphQL API, described with Effect Schema. Data types come first, and fields are attached to them afterwards. */
import { Effect, Schema } from "effect"
import { type GraphQLSchema, printSchema } from "graphql"
import type { Interpreter, InterpreterOptions } from "./interpreter/Interpreter.ts"
import { makeInterpreter } from "./interpreter/makeInterpreter.ts"
import { idAnnotation } from "./schema/annotations.ts"
import type { Extension, FieldDefinition } from "./schema/definition.ts"
import { deriveSchema } from "./schema/deriveSchema.ts"
import type { FieldBuilder, Fields, RootFieldBuilder, ServicesOf } from "./schema/Field.ts"
import type { SchemaFaults } from "./schema/SchemaFaults.ts"

export type { Field, FieldBuilder, RootFieldBuilder } from "./schema/Field.ts"

declare const Services: unique symbol

/** A set of fields whose resolvers need the services `R`. */
export interface Api<out R = never> {
  readonly [Services]: R
}

// An Api is its list of extensions. `R` exists only for the type checker, and these two casts are its boundary.
const make = <R>(extensions: ReadonlyArray<Extension>): Api<R> => ({ extensions }) as unknown as Api<R>
const extensionsOf = (api: Api<unknown>): ReadonlyArray<Extension> =>
  (api as unknown as { readonly extensions: ReadonlyArray<Extension> }).extensions

type FieldConfig = Omit<FieldDefinition, "type">

const objectField = (type: Schema.Constraint, config: FieldConfig): FieldDefinition => ({ ...config, type })

const rootField = (
  type: Schema.Constraint,
  { resolve, ...config }: FieldConfig & { readonly resolve: (args: unknown) => unknown }
): FieldDefinition => ({ ...config, type, resolve: (_root, args) => resolve(args) })

/** A `Field` is a `FieldDefinition` whose resolver has passed the checks of the builder's type. */
const attach = <Builder, R>(target: Extension["target"], define: (field: Builder) => Fields): Api<R> => {
  const field = (typeof target === "string" ? rootField : objectField) as Builder
  return make([{ target, fields: () => define(field) as unknown as Record<string, FieldDefinition> }])
}

/**
 * Adds fields to `Query`. A resolver takes the decoded arguments, and returns a value, a Query, an Effect or a Promise.
 *
 * ```ts
 * Api.query((field) => ({
 *   book: field(Schema.OptionFromNullOr(Book), { args: { id: Schema.Int }, resolve: ({ id }) => Books.find(id) })
 * }))
 * ```
 */
export const query = <F extends Fields>(fields: (field: RootFieldBuilder) => F): Api<ServicesOf<F>> =>
  attach("Query", fields)

/** Adds fields to `Mutation`, in the way of {@link query}. */
export const mutation = <F extends Fields>(fields: (field: RootFieldBuilder) => F): Api<ServicesOf<F>> =>
  attach("Mutation", fields)

/**
 * Adds fields to the type of a class or a named struct. A resolver takes the parent, and then the decoded arguments.
 *
 * ```ts
 * Api.extend(Book, (field) => ({ author: field(Author, { resolve: (book) => Authors.get(book.authorId) }) }))
 * ```
 */
export const extend = <S extends Schema.Constraint, F extends Fields>(
  type: S,
  fields: (field: FieldBuilder<S["Type"]>) => F
): Api<ServicesOf<F>> => attach(type, fields)

/** Joins APIs into one that needs the services of them all. A part that is merged twice counts once. */
export const merge = <const Apis extends ReadonlyArray<Api<unknown>>>(
  ...apis: Apis
): Api<Apis[number][typeof Services]> => make([...new Set(apis.flatMap(extensionsOf))])

/** Shows a Schema of strings or integers as GraphQL's `ID`. Resolvers still see its decoded type. */
export const id = <S extends Schema.Top & { readonly Encoded: string | number }>(schema: S): S["Rebuild"] =>
  schema.annotate({ [idAnnotation]: true })

/** A string that is shown as GraphQL's `ID`. */
export const ID: Schema.String = id(Schema.String)

const schemaOf = (api: Api<unknown>): Effect.Effect<GraphQLSchema, SchemaFaults> =>
  Effect.suspend(() => Effect.fromResult(deriveSchema(extensionsOf(api))))

/** The API's schema in the GraphQL schema definition language. */
export const render = (api: Api<unknown>): Effect.Effect<string, SchemaFaults> => Effect.map(schemaOf(api), printSchema)

/** Derives the API's schema and makes an interpreter for it. Build it once: it holds the cache of documents. */
export const interpreter = <R>(
  api: Api<R>,
  options?: InterpreterOptions
): Effect.Effect<Interpreter<R>, SchemaFaults> =>
  Effect.map(schemaOf(api), (schema) => makeInterpreter(schema, options))
