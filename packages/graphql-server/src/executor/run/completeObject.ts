import {
  defaultTypeResolver,
  type GraphQLAbstractType,
  GraphQLError,
  type GraphQLObjectType,
  type GraphQLResolveInfo,
  isObjectType
} from "graphql"
import { visibleParameters } from "../../internal/parameters.ts"
import { isGraphQL16 } from "../../internal/versions/version.ts"
import { assertCanDefer } from "../incremental/defer.ts"
import { noteType } from "../incremental/origin.ts"
import type { Selection } from "../plan/selection.ts"
import { type Column, pick, settled } from "./column.ts"
import { fail, failAll } from "./errors.ts"
import type { Execution } from "./execution.ts"
import { executeRows } from "./step.ts"
import { inspect } from "./values.ts"
import { proceed, whenReady } from "./wait.ts"

/** Asks a question of each object, such as its type. The place of one for which that throws is failed. */
const askEach = (
  execution: Execution,
  column: Column,
  objects: ReadonlyArray<unknown>,
  ask: (object: unknown, place: number) => unknown
): Array<unknown> =>
  objects.map((object, place) => {
    try {
      if (!execution.isNulled(column, place)) return ask(object, place)
    } catch (error) {
      fail(execution, column, place, error)
    }
    return settled
  })

/** For a function that has no parameter for it. */
const noInfo = undefined as unknown as GraphQLResolveInfo

export const completeAbstract = (
  execution: Execution,
  column: Column,
  type: GraphQLAbstractType,
  values: Array<unknown>
): void => {
  const { contextValue, typeResolver } = execution.args
  const resolveType = type.resolveType ?? typeResolver
  const seesInfo = visibleParameters(resolveType) > 2
  const names = askEach(execution, column, values, (value, place) => {
    if (resolveType === defaultTypeResolver) {
      const { __typename } = value as { readonly __typename?: unknown }
      if (typeof __typename === "string" && typeof value === "object") return __typename
    }
    return resolveType(value, contextValue, seesInfo ? execution.infoAt(column, place) : noInfo, type)
  })
  whenReady(execution, column, names, values, (_, ready, found, objects) =>
    splitByType(execution, ready, type, found, objects!)
  )
}

const splitByType = (
  execution: Execution,
  column: Column,
  type: GraphQLAbstractType,
  names: ReadonlyArray<unknown>,
  objects: ReadonlyArray<unknown>
): void => {
  const members = new Map<unknown, { readonly type: GraphQLObjectType; readonly places: Array<number> }>()
  for (let place = 0; place < names.length; place++) {
    const name = names[place]
    const member = members.get(name)
    if (member !== undefined) {
      member.places.push(place)
      continue
    }
    const found = runtimeType(execution, column, type, name, objects[place])
    if (typeof found === "string") fail(execution, column, place, execution.misfit(new GraphQLError(found)))
    else members.set(name, { type: found, places: [place] })
  }
  for (const member of members.values()) {
    completeObjects(execution, column.only(member.places), member.type, pick(objects, member.places))
  }
}

/** The type with that name, or why the value cannot have it. */
const runtimeType = (
  execution: Execution,
  column: Column,
  type: GraphQLAbstractType,
  name: unknown,
  value: unknown
): GraphQLObjectType | string => {
  const schema = execution.args.schema
  if (typeof name !== "string") {
    const must = `Abstract type "${type}" must resolve to an Object type at runtime for field "${column.field.coordinate}"`
    if (isGraphQL16 && isObjectType(name))
      return "Support for returning GraphQLObjectType from resolveType was removed in graphql-js@16.0.0 please return type name instead."
    return name === null || name === undefined
      ? `${must}. Either the "${type}" type should provide a "resolveType" function or each possible type should provide an "isTypeOf" function.`
      : `${must} with value ${inspect(value)}, received "${inspect(name)}"${isGraphQL16 ? "" : ", which is not a valid Object type name"}.`
  }
  const found = schema.getType(name)
  if (!found) return `Abstract type "${type}" was resolved to a type "${name}" that does not exist inside the schema.`
  if (!isObjectType(found)) return `Abstract type "${type}" was resolved to a non-object type "${name}".`
  return schema.isSubType(type, found) ? found : `Runtime Object type "${found}" is not a possible type for "${type}".`
}

export const completeObjects = (
  execution: Execution,
  column: Column,
  type: GraphQLObjectType,
  values: Array<unknown>
): void => {
  const isTypeOf = type.isTypeOf
  if (!isTypeOf) return executeObjects(execution, column, type, values)
  try {
    // graphql 16 collects the fields first, so a fault in them is the one to report.
    if (isGraphQL16) column.field.selectionOn(type, execution.args)
  } catch (error) {
    return failAll(execution, column, values.length, error)
  }
  const seesInfo = visibleParameters(isTypeOf) > 2
  const verdicts = askEach(execution, column, values, (value, place) =>
    isTypeOf.call(type, value, execution.args.contextValue, seesInfo ? execution.infoAt(column, place) : noInfo)
  )
  whenReady(execution, column, verdicts, values, (_, ready, found, objects) => {
    const accepted = askEach(execution, ready, objects!, (object, place) => {
      if (found[place]) return object
      const message = `Expected value of type "${type}" but got: ${inspect(object)}.`
      throw execution.misfit(new GraphQLError(message))
    })
    proceed(execution, ready, accepted, undefined, (_, rest, sources) => executeObjects(execution, rest, type, sources))
  })
}

const executeObjects = (
  execution: Execution,
  column: Column,
  type: GraphQLObjectType,
  sources: ReadonlyArray<unknown>
): void => {
  let selection: Selection
  try {
    selection = column.field.selectionOn(type, execution.args)
    assertCanDefer(execution, selection)
  } catch (error) {
    return failAll(execution, column, sources.length, error)
  }
  execution.spend(sources.length * selection.fields.length, sources.length * selection.bytes)
  const built = selection.build(sources)
  if (column.field.named.kind === "abstract") noteType(execution, built.rows, type)
  executeRows(execution, column.fill(built.rows), selection, sources, built)
}
