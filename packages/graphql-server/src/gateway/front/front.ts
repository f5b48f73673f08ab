/** A backend's schema as a part of an Api. See Note [The front]. */
import { Query } from "@sycorax/effect-query"
import { Exit } from "effect"
import * as G from "graphql"
import { forbidden } from "../../internal/forbidden.ts"
import { callerWith, type ColumnForm, withForms } from "../../internal/forms.ts"
import { readsIncoming } from "../../internal/incoming.ts"
import { type AnyEffect, toEffect } from "../../internal/results.ts"
import {
  type Draft,
  type FieldDraft,
  type InputDraft,
  mapValues,
  operations,
  toDraft,
  type TypeDraft
} from "../../schema/draft/draft.ts"
import { withMeta } from "../../schema/draft/meta.ts"
import { type Call, fetch, subscribe } from "./fetching.ts"
import { aliasPrefix, type Note, type Rule, type Service } from "./notes.ts"

type Resolver = G.GraphQLFieldResolver<unknown, unknown>
type Row = Readonly<Record<string, unknown>>

/** What is known of a backend's schema beyond its types. */
export interface Particulars {
  readonly needs: ReadonlyMap<string, Note["needs"]>
  readonly ruleOf: (type: string, field: string) => Rule | undefined
}

/** Resolves only if the rule, where there is one, lets the request through. */
export const underRule = (rule: Rule | undefined, info: G.GraphQLResolveInfo, resolve: () => unknown): AnyEffect =>
  rule === undefined
    ? toEffect(resolve())
    : Query.flatMap(rule(info.variableValues), (isAllowed) =>
        isAllowed ? toEffect(resolve()) : Exit.fail(forbidden(info))
      )

/** Reads a field from the backend's answer, or by its name from a parent that a local resolver has made. */
const reader = (name: string, rule: Rule | undefined): Resolver => {
  const column: ColumnForm = () => {
    let alias: string | undefined
    const read = (row: Row): unknown => (row[alias!] === undefined ? row[name] : row[alias!])
    return (parent, caller, place) => {
      alias ??= aliasPrefix + caller.infoAt(place).path.key
      return rule === undefined ? read(parent as Row) : underRule(rule, caller.infoAt(place), () => read(parent as Row))
    }
  }
  return withForms<Resolver>((parent, args, context, info) => column(args, context)(parent, callerWith(info), 0), {
    column
  })
}

const entry = (service: Service, kind: Call["kind"], field: string, rule: Rule | undefined): Partial<FieldDraft> => {
  const ask = kind === "subscription" ? subscribe : fetch
  const resolve: Resolver = (_parent, _args, _context, info) =>
    underRule(rule, info, () => ask(service, { kind, field, supplied: [], info }))
  return kind === "subscription" ? { subscribe: resolve, resolve: (event) => (event as [unknown])[0] } : { resolve }
}

/** The client's own: they never travel. */
const ofTheFront = new Set(["defer", "stream"])

export const frontOf = (schema: G.GraphQLSchema, service: Service, { needs, ruleOf }: Particulars): Draft => {
  const draft = toDraft(schema)
  const inputs = (all: Record<string, InputDraft> = {}): Record<string, InputDraft> =>
    mapValues(all, (input, name) => service.noting(input, { name, type: String(input.type) }))

  const fieldOf = (type: string, field: FieldDraft, name: string): FieldDraft => {
    const kind = operations.find((operation) => draft.roots[operation] === type)
    const rule = ruleOf(type, name)
    const noted = service.noting({ ...field, args: inputs(field.args) }, { name, rule, isEntry: kind !== undefined })
    if (kind !== undefined) return { ...noted, ...entry(service, kind, name, rule) }
    // A field under a rule is never one with another service's, whose resolver would not ask that rule.
    return withMeta({ ...noted, resolve: reader(name, rule) }, { isRemote: rule === undefined })
  }

  const typeOf = (plain: TypeDraft): TypeDraft => {
    const type = service.noting(plain, { name: plain.name, needs: needs.get(plain.name) })
    if (type.kind === "input") return { ...type, fields: inputs(type.fields) }
    if (type.kind === "enum" || type.kind === "scalar") return type
    const resolveType = (value: unknown): string => (value as { readonly __typename: string }).__typename
    if (type.kind === "union") return { ...type, resolveType }
    const fields = mapValues(type.fields, (field, name) => fieldOf(type.name, field, name))
    return withMeta({ ...type, fields, ...(type.kind === "interface" && { resolveType }) }, { isRemote: true })
  }

  const directives = [...draft.directives].filter(([name]) => !ofTheFront.has(name))
  return {
    ...draft,
    types: new Map(Array.from(draft.types, ([name, type]) => [name, typeOf(type)])),
    directives: new Map(directives.map(([name, directive]) => [name, service.noting(directive, { name })])),
    extensions: { [readsIncoming]: true }
  }
}
