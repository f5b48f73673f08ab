/** The fields of one request that wait for a backend at the same time travel in one operation. */
import { DataSource, Query } from "@sycorax/effect-query"
import { Effect, Equal, Exit, Predicate, Stream } from "effect"
import type { GraphQLResolveInfo } from "graphql"
import type { AnyEffect } from "../../internal/results.ts"
import type { Answer, Operation } from "../backend.ts"
import { nameNeeds, placeErrors, relay } from "./answers.ts"
import type { Rule, Service } from "./notes.ts"
import { Writer } from "./writer.ts"

/** An argument that the gateway supplies, in the backend's terms. */
export interface Supplied {
  readonly name: string
  readonly type: string
  readonly value: unknown
}

/** One call of a root field of the backend, for what is selected beneath the field of `info`. */
export interface Call {
  readonly kind: "query" | "mutation" | "subscription"
  readonly field: string
  readonly supplied: ReadonlyArray<Supplied>
  readonly info: GraphQLResolveInfo
}

interface Written {
  readonly operation: Operation
  readonly writer: Writer
}

const aliasAt = (index: number): string => `_${index}`

const fieldsOf = (writer: Writer, calls: ReadonlyArray<Call>): Array<string> => {
  const counts = new Map<GraphQLResolveInfo, number>()
  for (const { info } of calls) counts.set(info, (counts.get(info) ?? 0) + 1)
  const beneath = new Map(Array.from(counts, ([info, count]) => [info, writer.beneath(info, count > 1)]))
  return calls.map(({ field, supplied, info }, index) => {
    const added = supplied.map(({ name, type, value }) => `${name}: ${writer.variable(type, value)}`)
    const call = writer.call(field, info.parentType.getFields()[info.fieldName], info.fieldNodes[0], added)
    return `${aliasAt(index)}: ${call}${beneath.get(info)}`
  })
}

/** The first writing finds the rules and the needs. Most operations have neither, and need no second. */
const write = (service: Service, calls: ReadonlyArray<Call>): Effect.Effect<Written, never, unknown> => {
  const [{ kind, info }] = calls
  const attempt = (verdicts: ReadonlyMap<Rule, boolean>, aliasesAll: boolean): Written => {
    const writer = new Writer(service, info, verdicts, aliasesAll)
    return { operation: writer.operation(kind, fieldsOf(writer, calls)), writer }
  }
  const first = attempt(new Map(), false)
  const { undecided, hasNeeds } = first.writer
  if (undecided.size === 0 && !hasNeeds) return Exit.succeed(first)
  // A rule that fails is asked again by its field, which then has the error.
  const verdicts = Effect.forEach(undecided, (rule) =>
    Effect.map(Effect.exit(rule(info.variableValues)), (exit) => [rule, Exit.isSuccess(exit) && exit.value] as const)
  )
  return Effect.map(verdicts, (found) => attempt(new Map(found), hasNeeds))
}

/** The result of each call: its value or its error. It is undefined if the error of another call has taken all the data. */
const resultsOf = (
  calls: ReadonlyArray<Call>,
  answer: Answer,
  { keys, hasNeeds }: Writer
): Effect.Effect<Array<unknown>> => {
  const data = answer.data ?? {}
  const unplaced = answer.errors === undefined ? [] : placeErrors(data, answer.errors, keys)
  if (hasNeeds) nameNeeds(data)
  const found = calls.map((_, index) => data[aliasAt(index)])
  const isOfAll = Predicate.isNullish(answer.data) && found.every(Predicate.isUndefined)
  const general = isOfAll ? answer.errors! : unplaced
  if (general.length === 0) return Exit.succeed(answer.data ? found.map((value) => value ?? null) : found)
  // A server may have an error for each call, and a copy of them all at each field would be their square.
  const [all, first] = [relay(general.map((error) => [error])), relay([[general[0]]])]
  const results = found.map((value, index) => value ?? (index === 0 && calls[0].supplied.length === 0 ? all : first))
  return found.some(Predicate.isNullish)
    ? Exit.succeed(results)
    : Effect.as(Effect.logWarning("A service reported errors that belong to no field.", unplaced), results)
}

/** A server stops at the first error of a non-null root field, so each failing call may take a round to be found. */
const maxRounds = 10

const send = (service: Service, calls: ReadonlyArray<Call>, round = 1): Effect.Effect<Array<unknown>, never, unknown> =>
  Effect.flatMapEager(write(service, calls), ({ operation, writer }) =>
    Effect.flatMap(service.backend.execute(operation), (answer) =>
      Effect.flatMapEager(resultsOf(calls, answer, writer), (results) => {
        const lost = calls.filter((_, index) => results[index] === undefined)
        if (lost.length === 0) return Exit.succeed(results)
        const again =
          round < maxRounds
            ? send(service, lost, round + 1)
            : Exit.succeed(lost.map(() => new Error(`More than ${maxRounds} calls of a non-null remote field failed.`)))
        return Effect.map(again, (found) => {
          let next = 0
          return results.map((result) => (result === undefined ? found[next++] : result))
        })
      })
    )
  )

const sources = new WeakMap<Service, DataSource.DataSource<Call, unknown, never, unknown>>()

const sourceOf = (service: Service): DataSource.DataSource<Call, unknown, never, unknown> =>
  DataSource.ordered({
    name: "Gateway",
    load: (calls: ReadonlyArray<Call>) => {
      // Requests may share a run and its services, but never an operation.
      const byRequest = new Map<object, Array<Call>>()
      for (const call of calls) {
        const request = call.info.variableValues
        if (byRequest.get(request)?.push(call) === undefined) byRequest.set(request, [call])
      }
      const requests = [...byRequest.values()]
      if (requests.length === 1) return send(service, calls)
      const sent = Effect.forEach(requests, (own) => send(service, own), { concurrency: "unbounded" })
      return Effect.map(sent, (results) => {
        const byCall = new Map(requests.flatMap((own, i) => own.map((call, j) => [call, results[i][j]])))
        return calls.map((call) => byCall.get(call))
      })
    }
  })

const toString = (): string => "a remote field"

/** The result of a call, which may be an error. A mutation travels alone. */
export const fetch = (service: Service, call: Call): AnyEffect => {
  if (call.kind === "mutation")
    return Effect.map(
      Effect.suspend(() => send(service, [call])),
      ([result]) => result
    )
  if (!sources.has(service)) sources.set(service, sourceOf(service))
  return Query.uncached(sources.get(service)!.get(Equal.byReferenceUnsafe({ ...call, toString })))
}

/** The Stream of a subscription's results, each in an array so that it may be null. */
export const subscribe = Effect.fnUntraced(function* (
  service: Service,
  call: Call
): Effect.fn.Return<Stream.Stream<Array<unknown>, never, unknown>, Error, unknown> {
  const { operation, writer } = yield* write(service, [call])
  const events = yield* service.backend.subscribe(operation)
  if (Stream.isStream(events)) return Stream.mapEffect(events, (answer) => resultsOf([call], answer, writer))
  if (events.errors === undefined) return Stream.fromEffect(resultsOf([call], events, writer))
  return yield* Effect.fail(relay([[events.errors[0]]]))
})
