import { Cause, Predicate } from "effect"
import { GraphQLError, locatedError, type ResponsePath, responsePathAsArray } from "graphql"
import { locationsOf } from "../../internal/locations.ts"
import { RelayedError } from "../../internal/relayed.ts"
import { causeOption } from "../../internal/versions/execution.ts"
import type { Field } from "../plan/field.ts"
import { bytesOfJson } from "./budget.ts"
import { type Column, fieldPath, type Level } from "./column.ts"
import type { Execution } from "./execution.ts"
import type { Payload } from "./payload.ts"

/** What graphql-js would have been thrown: the error itself. A tagged one without a message shows its tag. */
const unwrapCause = (cause: Cause.Cause<unknown>): unknown => {
  const error = Cause.squash(cause)
  if (
    !Cause.hasFails(cause) ||
    !Predicate.hasProperty(error, "_tag") ||
    (error instanceof Error && error.message !== "")
  )
    return error
  const { message } = error as { readonly message?: unknown }
  return new Error(typeof message === "string" && message !== "" ? message : String(error._tag), { cause: error })
}

const relayedIn = (cause: Cause.Cause<unknown>): RelayedError | undefined => {
  const error = Cause.squash(cause)
  return error instanceof RelayedError ? error : undefined
}

/** A query may select one field thousands of times, and each error would list them all. */
const maxLocations = 10

export const locate = (
  execution: Execution,
  field: Field,
  path: ResponsePath,
  cause: Cause.Cause<unknown>
): GraphQLError => {
  const { mapError } = execution.options
  let error: unknown
  try {
    error = mapError === undefined ? unwrapCause(cause) : mapError(cause, execution.infos.make(field, fieldPath(path)))
  } catch (thrown) {
    error = thrown
  }
  const place = [...responsePathAsArray(path), ...(relayedIn(cause)?.beneath ?? [])]
  return error instanceof Error && !Array.isArray((error as GraphQLError).path)
    ? withStackOf(error, field.nodes.slice(0, execution.options.budget && maxLocations), place)
    : locatedError(error, field.nodes.slice(), place)
}

const stackOfOriginal: PropertyDescriptor & ThisType<GraphQLError> = {
  get() {
    return this.originalError?.stack ?? `${this.name}: ${this.message}`
  },
  set(value: unknown) {
    Object.defineProperty(this, "stack", { value, writable: true, configurable: true })
  },
  configurable: true
}

type Place = Pick<GraphQLError, "nodes" | "source" | "positions" | "locations">

/** Where in the query an error is, if that is known without reading the query; see `internal/locations.ts`. */
const placeOf = (cause: Error & Partial<GraphQLError>, nodes: Field["nodes"]): Place | undefined => {
  if (cause instanceof GraphQLError && cause.nodes !== undefined && cause.positions !== undefined) {
    return { nodes: cause.nodes, source: cause.source, positions: cause.positions, locations: cause.locations }
  }
  const locations = (cause.nodes ?? cause.source ?? cause.positions) === undefined ? locationsOf(nodes) : undefined
  return locations && { nodes, source: nodes[0].loc!.source, positions: nodes.map(({ loc }) => loc!.start), locations }
}

/** As `locatedError`, whose main cost is stacks: it captures one that it drops, and formats one that is seldom read. */
const withStackOf = (
  cause: Error & Partial<GraphQLError>,
  fieldNodes: Field["nodes"],
  path: GraphQLError["path"]
): GraphQLError => {
  const { message, nodes, source, positions } = cause
  const place = placeOf(cause, fieldNodes)
  const { stackTraceLimit } = Error
  Reflect.set(Error, "stackTraceLimit", 0)
  try {
    const error =
      place === undefined
        ? new GraphQLError(message, { nodes: nodes ?? fieldNodes, source, positions, path, [causeOption]: cause })
        : Object.assign(new GraphQLError(message, { path, [causeOption]: cause }), place)
    return Object.defineProperty(error, "stack", stackOfOriginal)
  } finally {
    Reflect.set(Error, "stackTraceLimit", stackTraceLimit)
  }
}

/** The error for a place, paid for. Past the limit on errors, it is the one error that says so. */
const errorAt = (execution: Execution, column: Column, place: number, cause: Cause.Cause<unknown>): GraphQLError => {
  const { budget, onUnreported } = execution.options
  budget?.spend(0, 0)
  if (budget?.takeError() === false) {
    onUnreported?.(cause, column.field.coordinate)
    return budget.overflow!
  }
  const error = locate(execution, column.field, column.pathOf(place), cause)
  budget?.spend(0, bytesOfJson(error))
  return error
}

const record = (execution: Execution, { errors }: Payload, error: GraphQLError): void => {
  if (error !== execution.options.budget?.overflow || errors.at(-1) !== error) errors.push(error)
}

/** Records a field error, and puts a null in the nearest place at or above this one that can hold it. */
export const failWithCause = (
  execution: Execution,
  column: Column,
  place: number,
  cause: Cause.Cause<unknown>
): void => {
  if (execution.isNulled(column, place)) return
  const payload = column.payloadOf(place)
  for (const earlier of relayedIn(cause)?.earlier ?? []) {
    record(execution, payload, errorAt(execution, column, place, Cause.die(earlier)))
  }
  const error = errorAt(execution, column, place, cause)
  if (column.positions === undefined) execution.options.tally?.failed(column.field)
  while (column.shape.nonNull && execution.args.errorPropagation) {
    const level = column.level
    place = column.ownerOf(place)
    level.markNulled(place)
    execution.nulled(level, place)
    if (level.column === undefined) {
      payload.fatal = error
      return
    }
    column = level.column
  }
  column.store(place, null)
  record(execution, payload, error)
}

/** Fails a list that could not be read to its end, and gives up the items that it has. */
export const failList = (execution: Execution, lists: Level, index: number, cause: Cause.Cause<unknown>): void => {
  if (lists.isNulled(index)) return
  failWithCause(execution, lists.column!, index, cause)
  lists.markNulled(index)
  execution.nulled(lists, index)
}

export const fail = (execution: Execution, column: Column, place: number, thrown: unknown): void =>
  failWithCause(execution, column, place, Cause.die(thrown))

export const failAll = (execution: Execution, column: Column, size: number, thrown: unknown): void => {
  for (let place = 0; place < size; place++) fail(execution, column, place, thrown)
}

export const completeNull = (execution: Execution, column: Column, place: number): void => {
  if (!column.shape.nonNull) column.store(place, null)
  else if (!execution.isNulled(column, place)) {
    fail(
      execution,
      column,
      place,
      execution.violation(`Cannot return null for non-nullable field ${column.field.coordinate}.`)
    )
  }
}

export const toGraphQLError = (thrown: unknown): GraphQLError =>
  thrown instanceof GraphQLError ? thrown : locatedError(thrown, undefined)
