import { defaultFieldResolver, type GraphQLFieldResolver } from "graphql"
import { formsOf, withForms } from "../../internal/forms.ts"
import type { FieldDraft } from "../draft/draft.ts"
import { metaOf, withMeta } from "../draft/meta.ts"

type Resolve = GraphQLFieldResolver<unknown, unknown>

/** The field with resolvers that get `f` of the arguments, still a column at a time if they could before. */
export const mappingArguments = (field: FieldDraft, f: (args: object) => Record<string, unknown>): FieldDraft => {
  const wrap = (inner: Resolve): Resolve => {
    const { batch, column } = formsOf(inner)
    return withForms<Resolve>((source, args, context, info) => inner(source, f(args), context, info), {
      batch: batch && ((parents, args, context, info) => batch(parents, f(args), context, info)),
      column: column && ((args, context) => column(f(args), context))
    })
  }
  const mapped = {
    ...field,
    resolve: wrap(field.resolve ?? defaultFieldResolver),
    subscribe: field.subscribe && wrap(field.subscribe)
  }
  return withMeta(mapped, { origin: metaOf(field).origin ?? field.resolve })
}
