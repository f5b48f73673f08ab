/**
 * Under a `rootField` wrapper each root field is an execution of its own, so that it runs with the wrapper's services
 * and ends before the wrapper does. The executions of a query share one run, and so still share batches.
 */
import { Query } from "@sycorax/effect-query"
import { Cause, Effect, Exit } from "effect"
import {
  type ExecutionResult,
  type FieldNode,
  type GraphQLError,
  isNonNullType,
  Kind,
  type OperationDefinitionNode,
  type ValidatedExecutionArgs
} from "graphql"
import { type EffectOptions, executeEffect, rootFieldError } from "../executor/executeEffect.ts"
import { RootFieldFailed, type RootFieldHook, type RootFieldResult } from "./hooks.ts"
import { type Operation, rootFieldsOf, type SelectedField } from "./operation.ts"

/** Plans belong to an operation's node, so the usual field, which is selected once, keeps its node. */
const narrowed = new WeakMap<OperationDefinitionNode, Map<FieldNode, OperationDefinitionNode>>()

const narrow = (operation: OperationDefinitionNode, nodes: ReadonlyArray<FieldNode>): OperationDefinitionNode => {
  const only: OperationDefinitionNode = { ...operation, selectionSet: { kind: Kind.SELECTION_SET, selections: nodes } }
  if (nodes.length > 1) return only
  const known = narrowed.get(operation) ?? new Map<FieldNode, OperationDefinitionNode>()
  if (!known.has(nodes[0])) narrowed.set(operation, known.set(nodes[0], only))
  return known.get(nodes[0])!
}

export const executeByRootField = (
  operation: Operation,
  args: ValidatedExecutionArgs,
  options: EffectOptions,
  hooks: ReadonlyArray<RootFieldHook<never>>
): Effect.Effect<ExecutionResult> => {
  const fields = rootFieldsOf(args)
  const data: Record<string, unknown> = Object.fromEntries(fields.map(({ responseName }) => [responseName, null]))
  const errors: Array<GraphQLError> = []

  /** Fails if the field's null reaches the root, or the result has grown past its limit. */
  const executeField = ({ definition, responseName, nodes }: SelectedField): Effect.Effect<void, null> => {
    const own = { ...args, operation: narrow(args.operation, nodes) }
    const alone = Effect.flatMap(executeEffect(own, options), ({ data, errors = [] }) => {
      const value = data?.[responseName] ?? null
      return value === null && errors.length > 0
        ? Exit.fail(new RootFieldFailed({ errors }))
        : Exit.succeed({ value, errors })
    })
    const field = { operation, definition, responseName }
    const wrapped = (definition.name.startsWith("__") ? [] : hooks).reduceRight<
      Effect.Effect<RootFieldResult, unknown>
    >(
      // An inner wrapper's own failure passes through the outer ones as it is.
      (next, hook) => Effect.suspend(() => hook(field, next as typeof alone)),
      alone
    )
    return Effect.matchCauseEffect(wrapped, {
      onSuccess: (result) => {
        data[responseName] = result.value
        for (const error of result.errors) errors.push(error)
        return Exit.void
      },
      onFailure: (cause) => {
        const failure = Cause.squash(cause)
        const found = failure instanceof RootFieldFailed ? failure.errors : [rootFieldError(own, options, cause)]
        for (const error of found) errors.push(error)
        const isTooLarge = options.budget !== undefined && options.budget.left < 0
        return isTooLarge || (isNonNullType(definition.type) && args.errorPropagation) ? Exit.fail(null) : Exit.void
      }
    })
  }

  const all =
    operation.type === "mutation"
      ? Effect.forEach(fields, executeField)
      : Query.run(Query.forEach(fields, executeField), options)
  return Effect.match(all, {
    onFailure: () => ({ errors, data: null }),
    onSuccess: () => (errors.length > 0 ? { errors, data } : { data })
  })
}
