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
  type OperationDefinitionNode
} from "graphql"
import { type EffectOptions, executeEffect, rootFieldError } from "../executor/executeEffect.ts"
import type { ValidatedExecutionArgs } from "../internal/versions/types.ts"
import { declaredError } from "./errorMask.ts"
import { rootFieldsOf, type SelectedField } from "./fold.ts"
import { type RootField, RootFieldFailed, type RootFieldHook, type RootFieldResult } from "./hooks.ts"
import type { Operation } from "./operation.ts"

/** Plans belong to an operation's node, so the usual field, which is selected once, keeps its node. */
const narrowed = new WeakMap<OperationDefinitionNode, Map<FieldNode, OperationDefinitionNode>>()

const narrow = (operation: OperationDefinitionNode, nodes: ReadonlyArray<FieldNode>): OperationDefinitionNode => {
  const only: OperationDefinitionNode = { ...operation, selectionSet: { kind: Kind.SELECTION_SET, selections: nodes } }
  if (nodes.length > 1) return only
  const known = narrowed.get(operation) ?? new Map<FieldNode, OperationDefinitionNode>()
  if (!known.has(nodes[0])) narrowed.set(operation, known.set(nodes[0], only))
  return known.get(nodes[0])!
}

type Work = Effect.Effect<RootFieldResult, RootFieldFailed>

/** An inner wrapper's own failure passes through the outer ones as it is. */
export const insideHooks = (
  hooks: ReadonlyArray<RootFieldHook<never>>,
  field: RootField,
  work: Work
): Effect.Effect<RootFieldResult, unknown> =>
  hooks.reduceRight<Effect.Effect<RootFieldResult, unknown>>(
    (next, hook) => Effect.suspend(() => hook(field, next as Work)),
    work
  )

/** What the client is told of a failure that has come out of the hooks. */
export const errorsOf = (
  args: ValidatedExecutionArgs,
  options: EffectOptions,
  cause: Cause.Cause<unknown>
): ReadonlyArray<GraphQLError> => {
  const failure = Cause.squash(cause)
  return failure instanceof RootFieldFailed && !Cause.hasDies(cause)
    ? failure.errors
    : [rootFieldError(args, options, cause)]
}

const executeAlone = (args: ValidatedExecutionArgs, options: EffectOptions, responseName: string): Work =>
  Effect.suspend(() => {
    let shownAsData: GraphQLError | undefined
    const onFailureAsData: EffectOptions["onFailureAsData"] = (failure, info) => {
      if (info.path.prev === undefined) shownAsData = declaredError(failure, info)
      options.onFailureAsData?.(failure, info)
    }
    return Effect.flatMap(executeEffect(args, { ...options, onFailureAsData }), ({ data, errors = [] }) => {
      const value = data?.[responseName] ?? null
      if (value === null && errors.length > 0) return Exit.fail(new RootFieldFailed({ errors }))
      if (shownAsData === undefined) return Exit.succeed({ value, errors })
      return Exit.fail(new RootFieldFailed({ errors: [shownAsData], asData: { value, errors } }))
    })
  })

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
    const field = { operation, definition, responseName }
    const wrapped = insideHooks(
      definition.name.startsWith("__") ? [] : hooks,
      field,
      executeAlone(own, options, responseName)
    )
    const onSuccess = (result: RootFieldResult): Effect.Effect<void> => {
      data[responseName] = result.value
      for (const error of result.errors) errors.push(error)
      return Exit.void
    }
    return Effect.matchCauseEffect(wrapped, {
      onSuccess,
      onFailure: (cause) => {
        const failure = Cause.squash(cause)
        // A rollback that has failed too is a defect beside the failure, and must not pass unseen.
        const asData = failure instanceof RootFieldFailed && !Cause.hasDies(cause) ? failure.asData : undefined
        if (asData !== undefined) return onSuccess(asData)
        const found = errorsOf(own, options, cause)
        for (const error of found) errors.push(error)
        const isTooLarge = options.budget?.refusal !== undefined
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
