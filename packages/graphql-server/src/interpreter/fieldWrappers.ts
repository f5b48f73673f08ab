/** Puts field wrappers around resolvers, in a copy of the schema. */
import { DataSource, Query } from "@sycorax/effect-query"
import { type Effect, Equal, Result } from "effect"
import {
  defaultFieldResolver,
  type GraphQLFieldResolver,
  type GraphQLObjectType,
  type GraphQLResolveInfo,
  type GraphQLSchema
} from "graphql"
import { type BatchForm, callerWith, type ColumnForm, formsOf, withForms } from "../internal/forms.ts"
import { toEffect } from "../internal/results.ts"
import { type FieldDraft, fromDraft, mapValues, toDraft, type TypeDraft } from "../schema/draft/draft.ts"
import type { FieldCall, FieldHook, FieldSite, FieldWrapper } from "./hooks.ts"

type Resolver = GraphQLFieldResolver<unknown, unknown>
type Next = Parameters<FieldWrapper<never>>[1]

interface Call {
  readonly parent: unknown
  readonly args: FieldCall["args"]
  readonly context: unknown
  readonly info: GraphQLResolveInfo
  /** A call is a key, and profiles print keys. This keeps the context and the whole schema out of them. */
  readonly toString: () => string
}

const isSameColumn = ({ info: a }: Call, { info: b }: Call): boolean =>
  a.variableValues === b.variableValues &&
  a.fieldNodes.length === b.fieldNodes.length &&
  a.fieldNodes.every((node, i) => node === b.fieldNodes[i])

/** The calls by the place in a request's query where the field is selected. Each `info` has its own array of the nodes. */
const columnsOf = (calls: ReadonlyArray<Call>): Array<Array<Call>> => {
  const byFirstNode = new Map<unknown, Array<Array<Call>>>()
  for (const call of calls) {
    const [node] = call.info.fieldNodes
    const columns = byFirstNode.get(node) ?? byFirstNode.set(node, []).get(node)!
    if (columns.findLast(([first]) => isSameColumn(first, call))?.push(call) === undefined) columns.push([call])
  }
  return [...byFirstNode.values()].flat()
}

/** Wrappers run for each parent. Those parents that they let through meet again here, as one call for each column. */
const regrouped = (name: string, resolveBatch: BatchForm): Resolver => {
  const resolveColumn = (
    calls: ReadonlyArray<Call>
  ): Effect.Effect<Array<readonly [Call, unknown]>, unknown, unknown> => {
    const [{ args, context, info }] = calls
    const parents = calls.map(({ parent }) => parent)
    return Query.map(toEffect(resolveBatch(parents, args, context, info)), (results) => {
      if (Array.isArray(results) && results.length === calls.length) return calls.map((call, i) => [call, results[i]])
      throw new Error(`The batch resolver of "${name}" must give one result for each parent.`)
    })
  }
  const source = DataSource.ordered({
    name,
    load: (calls: ReadonlyArray<Call>) => {
      return Query.map(Query.cached(Query.forEach(columnsOf(calls), resolveColumn)), (resolved) => {
        const results = new Map(resolved.flat())
        return calls.map((call) => results.get(call))
      })
    }
  })
  const toString = (): string => name
  return (parent, args, context, info) => {
    const call: Call = Equal.byReferenceUnsafe({ parent, args, context, info, toString })
    return Query.flatMap(Query.uncached(source.get(call)), toEffect)
  }
}

const around = (wrappers: ReadonlyArray<FieldWrapper<never>>, resolve: Resolver): Resolver => {
  const wrap = (call: FieldCall, inner: () => unknown): Next =>
    wrappers.reduceRight<Next>(
      (next, wrapper) => Query.suspend(() => wrapper(call, next)),
      Query.suspend(() => toEffect(inner())) as Next
    )
  const { column } = formsOf(resolve)
  /** The arguments are dealt with when the first parent has been let through. */
  const wrappedColumn: ColumnForm = (args, context) => {
    let prepared: Result.Result<ReturnType<ColumnForm>, unknown> | undefined
    const inner = (): ReturnType<ColumnForm> =>
      Result.getOrThrow((prepared ??= Result.try(() => column!(args, context))))
    return (parent, caller, place) => {
      const info = caller.infoAt(place)
      return wrap({ parent, args, info }, () => inner()(parent, callerWith(info), 0))
    }
  }
  return withForms<Resolver>(
    (parent, args, context, info) => wrap({ parent, args, info }, () => resolve(parent, args, context, info)),
    { column: column && wrappedColumn }
  )
}

const wrapField = (field: FieldDraft, site: FieldSite, hooks: ReadonlyArray<FieldHook<never>>): FieldDraft => {
  const wrappers = hooks.flatMap((hook) => hook(site) ?? [])
  if (wrappers.length === 0) return field
  // A mutation has one parent, and so nothing to regroup.
  const resolveBatch =
    field.resolve && site.parentType !== site.schema.getMutationType() ? formsOf(field.resolve).batch : undefined
  const resolve = resolveBatch
    ? regrouped(`${site.parentType.name}.${site.definition.name}`, resolveBatch)
    : (field.resolve ?? defaultFieldResolver)
  const isSubscription = site.parentType === site.schema.getSubscriptionType()
  return {
    ...field,
    resolve: around(wrappers, resolve),
    ...(isSubscription && { subscribe: around(wrappers, field.subscribe ?? defaultFieldResolver) })
  }
}

export const wrapFields = (schema: GraphQLSchema, hooks: ReadonlyArray<FieldHook<never>>): GraphQLSchema => {
  if (hooks.length === 0) return schema
  const draft = toDraft(schema)
  const wrapType = (type: TypeDraft): TypeDraft => {
    if (type.kind !== "object") return type
    const parentType = schema.getType(type.name) as GraphQLObjectType
    const fields = mapValues(type.fields, (field, name) =>
      wrapField(field, { schema, parentType, definition: parentType.getFields()[name] }, hooks)
    )
    return { ...type, fields }
  }
  return fromDraft({ ...draft, types: new Map(Array.from(draft.types, ([name, type]) => [name, wrapType(type)])) })
}
