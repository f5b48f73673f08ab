/** graphql 17's tracing channels, on which monitoring tools hear of executions and resolver calls. */
import { Query } from "@sycorax/effect-query"
import { Cause, Exit } from "effect"
import { type ExecutionArgs, getOperationAST, type GraphQLResolveInfo, responsePathAsArray } from "graphql"
import { isGraphQL16 } from "../internal/versions/version.ts"
import { isPromise, isWork } from "./run/values.ts"

interface Channel {
  readonly hasSubscribers: boolean
  publish(message: object): void
  runStores<A>(message: object, run: () => A): A
}

export type TracingChannel = Readonly<Record<"start" | "end" | "asyncStart" | "asyncEnd" | "error", Channel>>

interface Host {
  readonly process?: { getBuiltinModule?(id: string): { tracingChannel?(name: string): TracingChannel } | undefined }
}

/** Not imported, since the executor also runs where there is no such module. */
const channelNamed = (name: string): TracingChannel | undefined =>
  isGraphQL16
    ? undefined
    : (globalThis as Host).process?.getBuiltinModule?.("node:diagnostics_channel")?.tracingChannel?.(name)

export const channels: Readonly<Record<"execute" | "root" | "subscribe" | "resolve", TracingChannel | undefined>> = {
  execute: channelNamed("graphql:execute"),
  root: channelNamed("graphql:execute:rootSelectionSet"),
  subscribe: channelNamed("graphql:subscribe"),
  resolve: channelNamed("graphql:resolve")
}

export const isHeard = (channel: TracingChannel | undefined): channel is TracingChannel =>
  channel !== undefined &&
  (channel.start.hasSubscribers ||
    channel.end.hasSubscribers ||
    channel.asyncStart.hasSubscribers ||
    channel.asyncEnd.hasSubscribers ||
    channel.error.hasSubscribers)

/** Tells of some work. `begin` starts it, and calls back when it has ended, at once or later. */
export const traceWork = <A>(
  channel: TracingChannel,
  message: object,
  begin: (ended: (failed: boolean, value: unknown) => void) => A
): A =>
  channel.start.runStores(message, () => {
    let state: "starting" | "waiting" | "ended" = "starting"
    const ended = (failed: boolean, value: unknown): void => {
      const before = state
      if (before === "ended") return
      state = "ended"
      Object.assign(message, failed ? { error: value } : { result: value })
      if (failed) channel.error.publish(message)
      if (before === "starting") return
      channel.asyncStart.publish(message)
      channel.asyncEnd.publish(message)
    }
    try {
      return begin(ended)
    } catch (error) {
      ended(true, error)
      throw error
    } finally {
      if (state === "starting") state = "waiting"
      channel.end.publish(message)
    }
  })

/** Tells of a call, which may give a value, a Promise or an Effect. */
export const trace = <A>(channel: TracingChannel, message: object, call: () => A): A =>
  traceWork(channel, message, (ended): unknown => {
    const result = call()
    const succeed = (value: unknown): unknown => (ended(false, value), value)
    if (isWork(result)) {
      return Query.catchCause(
        Query.map(result, succeed),
        (cause) => (ended(true, Cause.squash(cause)), Exit.failCause(cause))
      )
    }
    return isPromise(result)
      ? result.then(succeed, (error) => (ended(true, error), Promise.reject(error)))
      : succeed(result)
  }) as A

export const operationMessage = ({
  schema,
  document,
  variableValues,
  operationName
}: Pick<ExecutionArgs, "schema" | "document" | "variableValues" | "operationName">): object => {
  const operation = getOperationAST(document, operationName)
  return {
    schema,
    document,
    rawVariableValues: variableValues,
    operationName: operationName ?? operation?.name?.value,
    operationType: operation?.operation
  }
}

export const resolveMessage = (args: object, info: GraphQLResolveInfo, isDefaultResolver: boolean): object => ({
  fieldName: info.fieldName,
  alias: String(info.path.key),
  parentType: info.parentType.name,
  fieldType: String(info.returnType),
  args,
  isDefaultResolver,
  get fieldPath() {
    return responsePathAsArray(info.path).join(".")
  }
})
