/** Apollo's inline trace, `ftv1`. The numbers are those of the message `Trace` in its reports.proto. */
import { Query } from "@sycorax/effect-query"
import { Effect, Exit } from "effect"
import { Base64 } from "effect/encoding"
import { type GraphQLFormattedError, type GraphQLResolveInfo, responsePathAsArray } from "graphql"
import { coercedVariables } from "../internal/versions/execution.ts"
import * as Wrapper from "../Wrapper.ts"
import { encode, type Field, type Message } from "./protobuf.ts"

/** One place in the response. */
class TraceNode {
  readonly children = new Map<string | number, TraceNode>()
  readonly fields: Array<Field> = []

  at(path: ReadonlyArray<string | number>): TraceNode {
    return path.reduce<TraceNode>((node, key) => node.child(key), this)
  }

  toMessage(): Message {
    return [...this.fields, ...Array.from(this.children.values(), (child): Field => [12, child.toMessage()])]
  }

  child(key: string | number): TraceNode {
    let child = this.children.get(key)
    if (child === undefined) {
      this.children.set(key, (child = new TraceNode()))
      child.fields.push([typeof key === "string" ? 1 : 2, key])
    }
    return child
  }
}

const timestamp = (millis: number): Message => [
  [1, Math.floor(millis / 1000)],
  [2, (millis % 1000) * 1e6]
]

class Trace {
  private readonly root = new TraceNode()
  private readonly startedAt = Date.now()
  private readonly start = performance.now()

  /** Gives the function to call when the field's resolver is through. */
  begin({ path, fieldName, returnType, parentType }: GraphQLResolveInfo): () => void {
    const { fields } = this.root.at(responsePathAsArray(path))
    const originalName = fieldName === path.key ? undefined : fieldName
    fields.push([3, String(returnType)], [13, parentType.name], [14, originalName], [8, this.nanos()])
    return () => void fields.push([9, this.nanos()])
  }

  finish(errors: ReadonlyArray<GraphQLFormattedError> = []): string {
    for (const error of errors) {
      const locations = (error.locations ?? []).map(({ line, column }): Field => [
        2,
        [
          [1, line],
          [2, column]
        ]
      ])
      this.root.at(error.path ?? []).fields.push([11, [[1, error.message], ...locations, [4, JSON.stringify(error)]]])
    }
    return Base64.encode(
      encode([
        [4, timestamp(this.startedAt)],
        [3, timestamp(Date.now())],
        [11, this.nanos()],
        [14, this.root.toMessage()]
      ])
    )
  }

  private nanos(): number {
    return (performance.now() - this.start) * 1e6
  }
}

/**
 * Puts a trace in `extensions.ftv1` when the router asks for one. It has the errors as clients see them, and the times
 * of the fields that have resolvers; with `allFields`, of every field, which slows untraced requests too.
 */
export const tracing = (options?: { readonly allFields?: boolean | undefined }): Wrapper.Wrapper => {
  // The coerced variables are the one object that an operation shares with its resolvers and with no other request.
  const traces = new WeakMap<object, Trace>()
  return Wrapper.make({
    execute: ({ request, type, variables }, next) => {
      if (request.headers?.["apollo-federation-include-trace"] !== "ftv1" || type === "subscription") return next
      const trace = new Trace()
      traces.set(variables, trace)
      return Effect.map(next, (response) => ({
        ...response,
        extensions: { ...response.extensions, ftv1: trace.finish(response.errors) }
      }))
    },
    field: ({ definition }) => {
      if (!definition.resolve && !options?.allFields) return undefined
      return ({ info }, next) => {
        const end = traces.get(coercedVariables(info.variableValues))?.begin(info)
        return end === undefined
          ? next
          : Query.ensuring(
              next,
              Query.suspend(() => Exit.succeed(end()))
            )
      }
    }
  })
}
