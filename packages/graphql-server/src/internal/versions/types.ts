/** Types that graphql 16 does not export, so that our declarations compile against it. Each fits its namesake in 17. */
import type * as G from "graphql"

type Json = Record<string, unknown>

/** A field of any type. In graphql 16, `GraphQLField` needs type arguments. */
export type AnyField = ReturnType<G.GraphQLObjectType["getFields"]>[string]

export type GraphQLNullableInputType = Exclude<G.GraphQLInputType, G.GraphQLNonNull<G.GraphQLNullableType>>

export type GraphQLNullableOutputType = Exclude<G.GraphQLOutputType, G.GraphQLNonNull<G.GraphQLNullableType>>

/** The variables as the installed version keeps them: in 16 the coerced values, in 17 those and their sources. */
export type VariableValues = G.GraphQLResolveInfo["variableValues"]

/** A request whose operation has been chosen and whose variables have been coerced. */
export interface ValidatedExecutionArgs {
  schema: G.GraphQLSchema
  document: G.DocumentNode
  fragmentDefinitions: Record<string, G.FragmentDefinitionNode>
  fragments: Record<
    string,
    { definition: G.FragmentDefinitionNode; variableSignatures?: Record<string, { name: string }> | undefined }
  >
  rootValue: unknown
  contextValue: unknown
  operation: G.OperationDefinitionNode
  variableValues: VariableValues
  rawVariableValues: G.ExecutionArgs["variableValues"]
  fieldResolver: G.GraphQLFieldResolver<unknown, unknown>
  typeResolver: G.GraphQLTypeResolver<unknown, unknown>
  subscribeFieldResolver: G.GraphQLFieldResolver<unknown, unknown>
  hideSuggestions: boolean
  errorPropagation: boolean
  externalAbortSignal: AbortSignal | undefined
  enableEarlyExecution: boolean
  hooks: { asyncWorkFinished?(info: { validatedExecutionArgs: unknown }): void } | undefined
}

interface Pending {
  id: string
  path: ReadonlyArray<string | number>
  label?: string
}

interface Delivery<Error> {
  id: string
  subPath?: ReadonlyArray<string | number>
  errors?: ReadonlyArray<Error>
  extensions?: Json
}

/** The data of a `@defer`, or items of a `@stream`. */
export type IncrementalResult<Error = G.GraphQLError> =
  | (Delivery<Error> & { data: Json })
  | (Delivery<Error> & { items: ReadonlyArray<unknown> })

/** The first payload of a response that has more. */
export interface InitialIncrementalExecutionResult extends G.ExecutionResult {
  data: Json
  pending: ReadonlyArray<Pending>
  hasNext: true
}

/** A payload after the first. */
export interface SubsequentIncrementalExecutionResult<Error = G.GraphQLError> {
  pending?: ReadonlyArray<Pending>
  incremental?: ReadonlyArray<IncrementalResult<Error>>
  completed?: ReadonlyArray<{ id: string; errors?: ReadonlyArray<Error> }>
  hasNext: boolean
  extensions?: Json
}

/** A payload after the first, as it is sent. */
export type FormattedSubsequentIncrementalExecutionResult =
  SubsequentIncrementalExecutionResult<G.GraphQLFormattedError>

/** A response in several payloads. */
export interface ExperimentalIncrementalExecutionResults {
  initialResult: InitialIncrementalExecutionResult
  subsequentResults: AsyncGenerator<SubsequentIncrementalExecutionResult, void, void>
}
