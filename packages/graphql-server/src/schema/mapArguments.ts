import { defaultFieldResolver, type GraphQLFieldResolver } from "graphql"
import type { FieldDraft } from "./draft.ts"
import { metaOf, withMeta } from "./meta.ts"

type Resolve = GraphQLFieldResolver<unknown, unknown>

/** The field with resolvers that get `f` of the arguments, still a column at a time if they could before. */
export const mappingArguments = (field: FieldDraft, f: (args: object) => object): FieldDraft => {
  const wrap = (inner: Resolve & { readonly resolveBatch?: Resolve }): Resolve =>
    Object.assign<Resolve, object>((source, args, context, info) => inner(source, f(args), context, info), {
      resolveBatch: inner.resolveBatch && wrap(inner.resolveBatch)
    })
  const mapped = {
    ...field,
    resolve: wrap(field.resolve ?? defaultFieldResolver),
    subscribe: field.subscribe && wrap(field.subscribe)
  }
  return withMeta(mapped, { origin: metaOf(field).origin ?? field.resolve })
}
