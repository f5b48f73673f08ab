/** Where the executor enters a field that has a Schema. Arguments are decoded once for all the parents in a column. */
import { Query } from "@sycorax/effect-query"
import { Cause, Exit, Predicate } from "effect"
import type { GraphQLFieldResolver, GraphQLResolveInfo } from "graphql"
import { type ColumnForm, withForms } from "../internal/forms.ts"
import { toEffect } from "../internal/results.ts"
import type { DecodeArguments } from "./arguments.ts"
import { callWithContext, type Resolver } from "./resolvers.ts"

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
    return known.call(parent, info!)
  }
}

export const entryPoint = (
  resolve: Resolver,
  decode: DecodeArguments | undefined,
  takesContext: boolean
): GraphQLFieldResolver<unknown, unknown> => {
  if (decode === undefined) {
    return takesContext
      ? (parent, _args, _context, info) => callWithContext(resolve, parent, noArguments, info)
      : (parent) => resolve(parent, noArguments)
  }
  const column: ColumnForm = (coerced) => {
    let first: ReturnType<DecodeArguments> | undefined = decode(coerced)
    if (Exit.isExit(first)) {
      if (Exit.isFailure(first)) throw Cause.squash(first.cause)
      const args = first.value
      return takesContext
        ? (parent, info) => callWithContext(resolve, parent, args, info)
        : (parent) => resolve(parent, args)
    }
    // A decoding in progress holds state, so it is run once: the parents share it, under the same services.
    const decodeOnce = Query.memoize(() => {
      const decoding = first ?? decode(coerced)
      first = undefined
      return decoding
    })
    const decoded = Query.cached(decodeOnce(undefined))
    return takesContext
      ? (parent, info) => Query.flatMap(decoded, (args) => callWithContext(resolve, parent, args, info))
      : (parent) => Query.flatMap(decoded, (args) => toEffect(resolve(parent, args)))
  }
  return withForms(forOneParent(column), { column })
}
