/** Where the executor enters a field that has a Schema. Arguments are decoded once for all the parents in a column. */
import { Query } from "@sycorax/effect-query"
import { Cause, type Effect, Exit, Predicate, Result } from "effect"
import type { GraphQLError, GraphQLFieldResolver, GraphQLResolveInfo } from "graphql"
import { type BatchForm, callerWith, type ColumnForm, withForms } from "../../internal/forms.ts"
import { toEffect } from "../../internal/results.ts"
import type { ContextUse } from "../definition/contextUse.ts"
import type { Resolver } from "../definition/definition.ts"
import { callOf } from "./resolverContext.ts"

/** Decodes the arguments of a field. Unless a Schema has effects of its own, the result is already an Exit. */
export type DecodeArguments = (coerced: unknown) => Effect.Effect<unknown, GraphQLError, unknown>

type Args = Parameters<ColumnForm>[0]
type Call = ReturnType<ColumnForm>

const noArguments = Object.freeze({})

/** Whether two values that GraphQL has coerced are the same. A variable is one object throughout, and is not searched. */
const isSame = (a: unknown, b: unknown): boolean => {
  if (Object.is(a, b)) return true
  if (!Predicate.isObjectKeyword(a) || !Predicate.isObjectKeyword(b)) return false
  const isPlain = (value: object): boolean =>
    Array.isArray(value) || (Object.getPrototypeOf(value) ?? Object.prototype) === Object.prototype
  const keys = Object.keys(a)
  return (
    isPlain(a) &&
    isPlain(b) &&
    Array.isArray(a) === Array.isArray(b) &&
    keys.length === Object.keys(b).length &&
    keys.every((key) => Object.hasOwn(b, key) && isSame(Reflect.get(a, key), Reflect.get(b, key)))
  )
}

/** The form for one parent, which a library that wraps resolvers calls. Within a request, a run of equal arguments is decoded once. */
const forOneParent = (column: ColumnForm): GraphQLFieldResolver<unknown, unknown> => {
  const latest = new WeakMap<object, { readonly args: Args; readonly call: Call }>()
  return (parent, args, context, info: GraphQLResolveInfo | undefined) => {
    const request = info?.variableValues
    let known = request && latest.get(request)
    if (known === undefined || !isSame(known.args, args)) known = { args: { ...args }, call: column(args, context) }
    if (request !== undefined) latest.set(request, known)
    return known.call(parent, callerWith(info!), 0)
  }
}

const columnOf =
  (resolve: Resolver, decode: DecodeArguments | undefined, use: ContextUse): ColumnForm =>
  (coerced) => {
    if (decode === undefined) return callOf(resolve, noArguments, use)
    let first: ReturnType<DecodeArguments> | undefined = decode(coerced)
    if (Exit.isExit(first)) {
      if (Exit.isFailure(first)) throw Cause.squash(first.cause)
      return callOf(resolve, first.value, use)
    }
    // A decoding in progress holds state, so it is run once: the parents share it, under the same services.
    const decodeOnce = Query.memoize(() => {
      const decoding = first ?? decode(coerced)
      first = undefined
      return decoding
    })
    const decoded = Query.cached(decodeOnce(undefined))
    return (parent, caller, place) =>
      Query.flatMap(decoded, (args) => toEffect(callOf(resolve, args, use)(parent, caller, place)))
  }

/** The entry point of a field with `resolve`. */
export const entryPoint = (
  resolve: Resolver,
  decode: DecodeArguments | undefined,
  use: ContextUse
): GraphQLFieldResolver<unknown, unknown> => {
  if (decode === undefined && use === "no") return (parent) => resolve(parent, noArguments)
  const column = columnOf(resolve, decode, use)
  return withForms(forOneParent(column), { column })
}

const unwrapped = (result: unknown): unknown => {
  const tag = (result as { readonly _tag?: unknown } | null | undefined)?._tag
  if (tag !== "Success" && tag !== "Failure") return result
  if (Result.isResult(result)) return Result.isSuccess(result) ? result.success : Exit.fail(result.failure)
  return Exit.isExit(result) && Exit.isSuccess(result) ? result.value : result
}

/** A field with `resolveAll`, in two parts. */
export interface Joint {
  readonly coordinate: string
  /** Takes the parents in place of one, and gives their results. */
  readonly resolveAll: Resolver
  /** Takes one result in place of a parent, and does with it what the field would do with that of a `resolve`. */
  readonly finish: (result: unknown) => unknown
}

/** The entry point of a field with `resolveAll`. */
export const jointEntryPoint = (
  { coordinate, resolveAll, finish }: Joint,
  decode: DecodeArguments | undefined,
  use: ContextUse
): GraphQLFieldResolver<unknown, unknown> => {
  const column = columnOf(resolveAll, decode, use)
  const finishOne = (result: unknown): unknown => {
    try {
      return finish(unwrapped(result))
    } catch (defect) {
      return Exit.die(defect)
    }
  }
  const batch: BatchForm = (parents, args, context, info) =>
    // Frozen, since a resolver that sorted the parents would give each the result of another.
    Query.map(toEffect(column(args, context)(Object.freeze(parents.slice()), callerWith(info), 0)), (results) => {
      if (Array.isArray(results) && results.length === parents.length) return Array.from(results, finishOne)
      const got = Array.isArray(results) ? results.length : "no array"
      throw new Error(
        `The resolveAll of "${coordinate}" must give one result for each parent, but it gave ${got} for ${parents.length}.`
      )
    })
  const forOne: GraphQLFieldResolver<unknown, unknown> = (parent, args, context, info) =>
    Query.flatMap(batch([parent], args, context, info) as Effect.Effect<ReadonlyArray<unknown>>, ([result]) =>
      toEffect(result)
    )
  return withForms(forOne, { batch })
}
