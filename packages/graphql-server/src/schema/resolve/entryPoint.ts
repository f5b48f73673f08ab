/** Where the executor enters a field that has a Schema. Arguments are decoded once for all the parents in a column. */
import { Query } from "@sycorax/effect-query"
import { Cause, type Effect, Exit, Predicate, Result } from "effect"
import { type GraphQLFieldResolver, type GraphQLResolveInfo } from "graphql"
import { isGraphQLError } from "../../internal/otherCopies.ts"
import { type BatchForm, callerWith, type ColumnForm, withForms } from "../../internal/forms.ts"
import { toEffect } from "../../internal/results.ts"
import type { ContextUse } from "../definition/contextUse.ts"
import type { Resolver } from "../definition/definition.ts"
import { guarded, guardedAll } from "./guards.ts"
import { callOf } from "./resolverContext.ts"

/** Decodes the arguments of a field. Unless a Schema has effects of its own, the result is already an Exit. */
export type DecodeArguments = (coerced: unknown) => Effect.Effect<unknown, unknown, unknown>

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

/** `callWith` makes the call for decoded arguments. */
const columnOf =
  (callWith: (args: unknown) => Call, decode: DecodeArguments | undefined): ColumnForm =>
  (coerced) => {
    if (decode === undefined) return callWith(noArguments)
    let first: ReturnType<DecodeArguments> | undefined = decode(coerced)
    if (Exit.isExit(first)) {
      const exit = first
      if (Exit.isSuccess(exit)) return callWith(exit.value)
      const error = Cause.squash(exit.cause)
      if (isGraphQLError(error)) throw error
      return () => exit
    }
    // A decoding in progress holds state, so it is run once: the parents share it, under the same services.
    const decodeOnce = Query.memoize(() => {
      const decoding = first ?? decode(coerced)
      first = undefined
      return decoding
    })
    const decoded = Query.cached(decodeOnce(undefined))
    return (parent, caller, place) => Query.flatMap(decoded, (args) => toEffect(callWith(args)(parent, caller, place)))
  }

/** The entry point of a field with `resolve`. */
export const entryPoint = (
  resolve: Resolver,
  decode: DecodeArguments | undefined,
  use: ContextUse,
  guard?: Resolver
): GraphQLFieldResolver<unknown, unknown> => {
  if (decode === undefined && use === "no" && guard === undefined) return (parent) => resolve(parent, noArguments)
  const column = columnOf((args) => guarded(callOf(resolve, args, use), guard, args), decode)
  return withForms(forOneParent(column), { column })
}

const unwrapped = (result: unknown): unknown => {
  const tag = (result as { readonly _tag?: unknown } | null | undefined)?._tag
  if (tag !== "Success" && tag !== "Failure") return result
  if (Result.isResult(result)) return Result.isSuccess(result) ? result.success : Exit.fail(result.failure)
  return Exit.isExit(result) && Exit.isSuccess(result) ? result.value : result
}

/** The call of a `resolveAll`, which must give as many results as it is given parents. */
const checked =
  (call: Call, coordinate: string): Call =>
  (given, caller, place) => {
    // Frozen, since a resolver that sorted the parents would give each the result of another.
    const parents = Object.freeze((given as ReadonlyArray<unknown>).slice())
    return Query.map(toEffect(call(parents, caller, place)), (results) => {
      if (Array.isArray(results) && results.length === parents.length) return results
      const got = Array.isArray(results) ? results.length : "no array"
      throw new Error(
        `The resolveAll of "${coordinate}" must give one result for each parent, but it gave ${got} for ${parents.length}.`
      )
    })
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
  use: ContextUse,
  guard?: Resolver
): GraphQLFieldResolver<unknown, unknown> => {
  const column = columnOf((args) => guardedAll(checked(callOf(resolveAll, args, use), coordinate), guard, args), decode)
  const finishOne = (result: unknown): unknown => {
    try {
      return finish(unwrapped(result))
    } catch (defect) {
      return Exit.die(defect)
    }
  }
  const batch: BatchForm = (parents, args, context, info) =>
    Query.map(toEffect(column(args, context)(parents, callerWith(info), 0)), (results) =>
      Array.from(results as ReadonlyArray<unknown>, finishOne)
    )
  const forOne: GraphQLFieldResolver<unknown, unknown> = (parent, args, context, info) =>
    Query.flatMap(batch([parent], args, context, info) as Effect.Effect<ReadonlyArray<unknown>>, ([result]) =>
      toEffect(result)
    )
  return withForms(forOne, { batch })
}
