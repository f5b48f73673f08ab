/** What a wrapper may know of an operation before it runs. */
import type { DocumentNode, GraphQLSchema, OperationDefinitionNode } from "graphql"
import { coercedVariables } from "../internal/versions/execution.ts"
import type { ValidatedExecutionArgs } from "../internal/versions/types.ts"
import { type Fold, foldFields } from "./fold.ts"
import type { Limits } from "./limits.ts"
import type { GraphQLRequest } from "./messages.ts"

/** A valid operation with its variables. */
export interface Operation {
  readonly request: GraphQLRequest
  readonly schema: GraphQLSchema
  readonly document: DocumentNode
  readonly definition: OperationDefinitionNode
  readonly type: "query" | "mutation" | "subscription"
  readonly name: string | undefined
  readonly variables: Readonly<Record<string, unknown>>
  /** Measures the fields that may run. The result is the same however the query is cut into fragments. */
  readonly fold: <A>(fold: Fold<A>) => A
}

export const toOperation = (request: GraphQLRequest, args: ValidatedExecutionArgs, limits: Limits): Operation => ({
  request,
  schema: args.schema,
  document: args.document,
  definition: args.operation,
  type: args.operation.operation,
  name: args.operation.name?.value,
  variables: coercedVariables(args.variableValues),
  fold: (fold) => foldFields(args, limits, fold)
})

/** `__schema` and `__type` belong to the query type, which may also be the type of a field deep down. */
export const isIntrospection = (operation: Operation): boolean =>
  operation.fold<boolean>({
    field: ({ definition }, beneath) =>
      beneath === true || definition.name === "__schema" || definition.name === "__type",
    all: (fields) => fields.includes(true),
    any: (members) => members.includes(true)
  })
