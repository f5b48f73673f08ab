/** A GraphQL API, described with Effect Schema. Data types come first, and fields are attached to them afterwards. */
import { Effect, Function, type Schema, type Types } from "effect"
import { type DocumentNode, GraphQLSchema, type Source } from "graphql"
import { assertOwnSchema } from "./internal/otherCopies.ts"
import { incrementalDirective } from "./internal/versions/execution.ts"
import type { Wrapper, WrapperServices } from "./interpreter/hooks.ts"
import type { Interpreter, InterpreterOptions } from "./interpreter/Interpreter.ts"
import { makeInterpreter } from "./interpreter/makeInterpreter.ts"
import { build, buildDraft, type Built } from "./schema/build/build.ts"
import { type Annotations, toRecord } from "./schema/definition/annotations.ts"
import { attach, type ExtendOptions } from "./schema/definition/attach.ts"
import { type Api, makeApi, partsOf, type ServicesOfApi } from "./schema/definition/definition.ts"
import type { DirectiveDefinition, DirectiveUse } from "./schema/definition/directives.ts"
import type {
  FieldBuilder,
  Fields,
  RootFieldBuilder,
  ServicesOf,
  SubscriptionFieldBuilder
} from "./schema/definition/Field.ts"
import type { Resolvers, ServicesOfResolvers } from "./schema/definition/ResolverMap.ts"
import { type Draft, toDraft } from "./schema/draft/draft.ts"
import type { Faults } from "./schema/draft/faults.ts"
import { SchemaFaults } from "./schema/draft/SchemaFaults.ts"
import { excludeFromDraft } from "./schema/transform/exclude.ts"
import { renameDraft } from "./schema/transform/rename.ts"

export type { Annotations } from "./schema/definition/annotations.ts"
export type { ExtendOptions } from "./schema/definition/attach.ts"
export type { Api } from "./schema/definition/definition.ts"
export type {
  Field,
  FieldBuilder,
  Resolved,
  ResolvedAll,
  ResolverContext,
  RootFieldBuilder,
  SubscriptionFieldBuilder
} from "./schema/definition/Field.ts"
export { InvalidInput } from "./schema/definition/InvalidInput.ts"
export { fromHttpApi, type HttpApiOptions } from "./schema/import/fromHttpApi.ts"
export type { Resolvers } from "./schema/definition/ResolverMap.ts"

/**
 * Adds fields to `Query`. A resolver takes the decoded arguments, and returns a value, a Query, an Effect or a Promise.
 *
 * ```ts
 * Api.query((field) => ({
 *   book: field(Schema.OptionFromNullOr(Book), { args: { id: Schema.Int }, resolve: ({ id }) => Books.find(id) })
 * }))
 * ```
 */
export const query = <F extends Fields>(
  fields: (field: RootFieldBuilder) => F,
  options?: ExtendOptions
): Api<ServicesOf<F>> => attach("Query", fields, options)

/** Adds fields to `Mutation`, in the way of {@link query}. */
export const mutation = <F extends Fields>(
  fields: (field: RootFieldBuilder) => F,
  options?: ExtendOptions
): Api<ServicesOf<F>> => attach("Mutation", fields, options)

/** Adds fields to `Subscription`. A resolver returns a Stream or an async iterable, or an Effect or a Promise of one. */
export const subscription = <F extends Fields>(
  fields: (field: SubscriptionFieldBuilder) => F,
  options?: ExtendOptions
): Api<ServicesOf<F>> => attach("Subscription", fields, options)

/**
 * Adds fields to the type of a class or a named struct, or to an interface and all that implement it. A resolver takes
 * the parent, and then the decoded arguments.
 *
 * ```ts
 * Api.extend(Book, (field) => ({ author: field(Author, { resolve: (book) => Authors.get(book.authorId) }) }))
 * ```
 */
export const extend = <S extends Schema.Constraint, F extends Fields>(
  type: S,
  fields: (field: FieldBuilder<S["Type"]>) => F,
  options?: ExtendOptions
): Api<ServicesOf<F>> => attach(type, fields, options)

/** Joins APIs into one that needs the services of them all. A part that is merged twice counts once. */
export const merge = <const Apis extends ReadonlyArray<Api<unknown>>>(
  ...apis: Apis
): Api<ServicesOfApi<Apis[number]>> => makeApi(...new Set(apis.flatMap(partsOf)))

/**
 * Annotations for `schema.annotate`, `schema.annotateKey` or the last argument of a class.
 *
 * ```ts
 * const isbn = Schema.String.annotateKey(Api.annotations({ deprecated: "Use identifiers." }))
 * ```
 */
export const annotations: (annotations: Annotations) => { readonly description?: string } = toRecord

/** What belongs in a schema although no field leads to it. */
export interface Declarations {
  /** Such as a type that is only reached through an interface. */
  readonly types?: ReadonlyArray<Schema.Constraint>
  readonly inputTypes?: ReadonlyArray<Schema.Constraint>
  /** Directives to define although no Schema uses them, such as those for clients or for SDL. */
  readonly definitions?: ReadonlyArray<{ readonly definition: DirectiveDefinition }>
  /** The description of the schema itself. */
  readonly description?: string
  /** The directives on the schema itself. */
  readonly directives?: ReadonlyArray<DirectiveUse>
}

/** Adds types and directives that nothing else does, and describes the schema itself. */
export const declare = (declarations: Declarations): Api =>
  makeApi({
    kind: "declaration",
    ...declarations,
    definitions: declarations.definitions?.map(({ definition }) => definition)
  })

/** Takes any graphql-js schema with its resolvers, which may also return Queries and Effects that need `R`. */
export const fromSchema = <R = never>(schema: GraphQLSchema): Api<Types.NoInfer<R>> => {
  assertOwnSchema(schema)
  return makeApi({ kind: "sealed", build: () => toDraft(schema) })
}

/** Declares `@defer` and `@stream`. Merge it into an API to let clients use them. It needs graphql 17. */
export const incrementalDelivery: Api = makeApi({
  kind: "sealed",
  build: () =>
    toDraft(new GraphQLSchema({ directives: [incrementalDirective("defer"), incrementalDirective("stream")] }))
})

type Document = string | Source | DocumentNode

/**
 * Makes an API from SDL and resolvers with graphql-js's parameters. The documents may extend each other, and the types
 * of any API that this one is merged with.
 */
export const fromSDL = <R extends Resolvers | Readonly<Record<string, object>>>(
  documents: Document | ReadonlyArray<Document>,
  resolvers?: R
): Api<Resolvers extends R ? never : ServicesOfResolvers<R>> =>
  makeApi({ kind: "sdl", documents: [documents].flat(), resolvers: resolvers ?? {} })

const transform = <R>(api: Api<R>, f: (draft: Draft, faults: Faults) => Draft): Api<R> =>
  makeApi({
    kind: "sealed",
    build: (faults) => {
      const draft = buildDraft(api, faults)
      return draft.isBroken ? draft : f(draft, faults)
    }
  })

/**
 * Renames types (the roots too), fields and arguments, by their schema coordinates. Resolvers see the old names.
 *
 * ```ts
 * Api.rename(api, { Query: "RootQuery", "Book.title": "name", "Query.book(id:)": "key" })
 * ```
 */
export const rename: {
  (names: Readonly<Record<string, string>>): <R>(self: Api<R>) => Api<R>
  <R>(self: Api<R>, names: Readonly<Record<string, string>>): Api<R>
} = Function.dual(2, <R>(self: Api<R>, names: Readonly<Record<string, string>>) =>
  transform(self, (draft, faults) => renameDraft(draft, names, faults))
)

/** Leaves out types, fields and arguments, by their schema coordinates, and whatever only they led to. */
export const exclude: {
  (coordinates: ReadonlyArray<string>): <R>(self: Api<R>) => Api<R>
  <R>(self: Api<R>, coordinates: ReadonlyArray<string>): Api<R>
} = Function.dual(2, <R>(self: Api<R>, coordinates: ReadonlyArray<string>) =>
  transform(self, (draft, faults) => excludeFromDraft(draft, coordinates, faults))
)

const built = (api: Api<unknown>): Effect.Effect<Built, SchemaFaults> =>
  Effect.suspend(() => Effect.fromResult(build(api)))

/** The API as a graphql-js schema, for tools. Its resolvers need the Sycorax executor and the API's services. */
export const toSchema = (api: Api<unknown>): Effect.Effect<GraphQLSchema, SchemaFaults> =>
  Effect.map(built(api), ({ schema }) => schema)

/** The API's schema in the GraphQL schema definition language, with the directives that it uses. */
export const render = (api: Api<unknown>): Effect.Effect<string, SchemaFaults> =>
  Effect.map(built(api), ({ render }) => render())

/** Builds the API's schema and makes an interpreter for it. Build it once: it holds the cache of documents. */
export const interpreter = <R, R2 = never, W extends Wrapper<unknown> = never>(
  api: Api<R>,
  options?: InterpreterOptions<R2, W>
): Effect.Effect<Interpreter<Types.NoInfer<R | R2 | WrapperServices<W>>>, SchemaFaults> =>
  Effect.catchDefect(
    Effect.map(toSchema(api), (schema) => makeInterpreter(schema, options)),
    // A wrapper's `field` hook may find a fault too.
    (defect) => (defect instanceof SchemaFaults ? Effect.fail(defect) : Effect.die(defect))
  )
