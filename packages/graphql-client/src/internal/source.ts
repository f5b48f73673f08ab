/** Many selections as one operation, each with its own outcome. */
import * as Array from "effect/Array"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as GraphQLClientError from "effect/graphql/GraphQLClientError"
import type * as GraphQLProtocol from "effect/graphql/GraphQLProtocol"
import { attempt, nameOf, operationOf, type OperationOptions, type Part } from "./operation.ts"
import type { Selection } from "./selection.ts"
import { type CallOptions, send } from "./send.ts"

type Root = Selection<"[query]", unknown>
type Failure = GraphQLClientError.GraphQLClientError
export type Outcome = Exit.Exit<unknown, Failure>

/** An error without a path is about the whole request. */
const errorsOf = (
  part: Part,
  errors: ReadonlyArray<GraphQLClientError.GraphQLError>
): ReadonlyArray<GraphQLClientError.GraphQLError> =>
  errors.filter(({ path }) => !path?.length || part.names.has(String(path[0])))

export const loadAll = Effect.fnUntraced(function* (
  selections: ReadonlyArray<Root>,
  options: OperationOptions & CallOptions
): Effect.fn.Return<ReadonlyArray<Outcome>, Failure, GraphQLProtocol.GraphQLProtocol> {
  const operation = nameOf("query", options)
  const outcomes = new Map<Root, Outcome>()
  for (const selection of selections) {
    const written = yield* Effect.exit(attempt(operation, () => operationOf("query", [selection], options)))
    if (Exit.isFailure(written)) outcomes.set(selection, written)
  }
  const left = (): ReadonlyArray<Root> => selections.filter((selection) => !outcomes.has(selection))

  // An error in a non-null field takes all the data with it, so the selections that were not at fault go again.
  for (let sent = left(); sent.length > 0; sent = left()) {
    const { body, parts } = operationOf("query", sent, options)
    const { data, errors } = yield* Effect.catch(send("query", body, { ...options, partial: true }), (failure) => {
      const found = failure.reason._tag === "ResponseError" ? failure.reason.errors : []
      const isOfFields =
        found.every(({ path }) => path?.length) && parts.some((part) => errorsOf(part, found).length > 0)
      return isOfFields ? Effect.succeed({ data: undefined, errors: found }) : Effect.fail(failure)
    })
    for (const [i, part] of parts.entries()) {
      const own = errorsOf(part, errors)
      if (Array.isReadonlyArrayNonEmpty(own)) {
        const reason = new GraphQLClientError.ResponseError({ errors: own })
        outcomes.set(sent[i], Exit.fail(new GraphQLClientError.GraphQLClientError({ operation, reason })))
      } else if (data !== undefined)
        outcomes.set(sent[i], yield* Effect.exit(attempt(operation, () => part.read(data))))
    }
  }
  return selections.map((selection) => outcomes.get(selection)!)
})
