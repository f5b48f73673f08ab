/** The specification's ResolveFieldValue, for a whole column at a time. */
import { Query } from "@sycorax/effect-query"
import type { GraphQLResolveInfo } from "graphql"
import { type BatchForm, type Caller, type ColumnForm, formsOf } from "../../internal/forms.ts"
import { visibleParameters } from "../../internal/parameters.ts"
import type { AnyEffect } from "../../internal/results.ts"
import { channels, resolveMessage, trace } from "../diagnostics.ts"
import { arrayOfSize, type Row } from "../plan/rows.ts"
import { recovering, timed, uncached } from "./afterResolving.ts"
import { argumentsOf, spendArguments } from "./arguments.ts"
import { type Column, pick, settled } from "./column.ts"
import { fail, failAll } from "./errors.ts"
import type { Execution } from "./execution.ts"
import { JointWait } from "./jointWait.ts"
import { inspect, isPromise, isWork } from "./values.ts"
import type { Next } from "./wait.ts"

/** A resolver, as it is called with only the arguments that it can see. */
type Resolver = (source: unknown, args?: Row, context?: unknown, info?: unknown) => unknown

/** Calls the field's resolver for each source, which is the parent of the place with the same index. */
export const resolveColumn = (
  execution: Execution,
  column: Column,
  sources: ReadonlyArray<unknown>,
  next: Next,
  isMutation = false
): void => {
  const { definition, failureAsData } = column.field
  const ended = execution.options.tally?.began(column.field, sources.length)
  if (ended !== undefined) next = timed(next, ended)
  if (failureAsData !== undefined) next = recovering(next, failureAsData)
  if (isMutation) next = uncached(next)
  spendArguments(execution, column.field)
  let makeArguments: () => Row
  try {
    makeArguments = argumentsOf(execution, column.field)
  } catch (error) {
    return failColumn(execution, column, sources.length, error, next)
  }
  let resolve = (definition.resolve ?? execution.args.fieldResolver) as Resolver
  if (execution.isTraced && formsOf(resolve).batch) next = tracingResults(next, makeArguments)
  else if (execution.isTraced) resolve = traced(resolve, definition.resolve === undefined)
  const forms = formsOf(resolve)
  if (forms.batch) return resolveTogether(execution, column, sources, forms.batch, makeArguments(), next, isMutation)
  if (forms.column) return resolveEach(execution, column, sources, forms.column, makeArguments(), next)

  const visible = visibleParameters(resolve)
  const context = execution.args.contextValue
  const values = arrayOfSize<unknown>(sources.length)
  for (let place = 0; place < sources.length; place++) {
    try {
      if (execution.isNulled(column, place)) values[place] = settled
      else if (visible < 2) values[place] = resolve(sources[place])
      else
        values[place] = resolve(
          sources[place],
          makeArguments(),
          context,
          visible < 4 ? undefined : execution.infoAt(column, place)
        )
    } catch (error) {
      values[place] = settled
      fail(execution, column, place, error)
    }
  }
  next(execution, column, values, undefined)
}

const traced =
  (resolve: Resolver, isDefault: boolean): Resolver =>
  (source, args, context, info) =>
    trace(channels.resolve!, resolveMessage(args!, info as GraphQLResolveInfo, isDefault), () =>
      resolve(source, args, context, info)
    )

/** A batch resolver is still called once. Each of its results is told of as that of a call. */
const tracingResults =
  (next: Next, makeArguments: () => Row): Next =>
  (execution, column, values) => {
    const told = values.map((value, place) =>
      value === settled
        ? value
        : trace(channels.resolve!, resolveMessage(makeArguments(), execution.infoAt(column, place), false), () => value)
    )
    next(execution, column, told, undefined)
  }

const resolveEach = (
  execution: Execution,
  column: Column,
  sources: ReadonlyArray<unknown>,
  form: ColumnForm,
  args: Row,
  next: Next
): void => {
  let resolve: ReturnType<ColumnForm>
  try {
    resolve = form(args, execution.args.contextValue)
  } catch (error) {
    return failColumn(execution, column, sources.length, error, next)
  }
  const caller: Caller = { infoAt: (place) => execution.infoAt(column, place), services: execution.options.context }
  const values = arrayOfSize<unknown>(sources.length)
  for (let place = 0; place < sources.length; place++) {
    try {
      values[place] = execution.isNulled(column, place) ? settled : resolve(sources[place], caller, place)
    } catch (error) {
      values[place] = settled
      fail(execution, column, place, error)
    }
  }
  next(execution, column, values, undefined)
}

const failColumn = (execution: Execution, column: Column, size: number, error: unknown, next: Next): void => {
  failAll(execution, column, size, error)
  next(execution, column, arrayOfSize<unknown>(size).fill(settled), undefined)
}

const resolveTogether = (
  execution: Execution,
  whole: Column,
  allSources: ReadonlyArray<unknown>,
  resolveBatch: BatchForm,
  args: Row,
  next: Next,
  isMutation: boolean
): void => {
  const live = execution.hasNulls
    ? [...allSources.keys()].filter((place) => !execution.isNulled(whole, place))
    : undefined
  const column = live === undefined ? whole : whole.only(live)
  const sources = live === undefined ? allSources : pick(allSources, live)
  if (sources.length === 0) return
  const check = (results: unknown): Array<unknown> => {
    if (Array.isArray(results) && results.length === sources.length) return results
    execution.discard(results)
    const got = Array.isArray(results) ? results.length : inspect(results)
    throw new Error(
      `The batch resolver of "${column.field.coordinate}" must give one result for each parent, but it gave ${got} for ${sources.length}.`
    )
  }
  let values: Array<unknown> = []
  let work: AnyEffect | undefined
  try {
    const info = visibleParameters(resolveBatch) < 4 ? undefined : execution.infoAt(column, 0)
    const results = resolveBatch(sources, args, execution.args.contextValue, info!)
    if (isPromise(results)) {
      const all = Promise.resolve(results).then(check)
      values = sources.map((_, place) => all.then((found) => found[place]))
    } else if (isWork(results)) {
      work = Query.map(isMutation ? Query.uncached(results) : results, (found) => check(found).slice())
    } else if (results instanceof Error) throw results
    else values = check(results).slice()
  } catch (error) {
    return failColumn(execution, column, sources.length, error, next)
  }
  if (work === undefined) next(execution, column, values, undefined)
  else new JointWait(execution, column, sources.length, next).begin(work)
}

/** Replaces each property that is a method with what it returns, as the default resolver does. */
export const callMethods = (
  execution: Execution,
  column: Column,
  sources: ReadonlyArray<unknown>,
  values: Array<unknown>
): void => {
  for (let place = 0; place < values.length; place++) {
    const method = values[place]
    if (typeof method !== "function") continue
    values[place] = settled
    if (execution.isNulled(column, place)) continue
    try {
      const info = visibleParameters(method as Resolver) < 3 ? undefined : execution.infoAt(column, place)
      values[place] = method.call(sources[column.ownerOf(place)], {}, execution.args.contextValue, info)
    } catch (error) {
      fail(execution, column, place, error)
    }
  }
}
