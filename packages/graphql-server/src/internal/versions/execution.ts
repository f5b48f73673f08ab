/** What executing needs from graphql, on both versions. See Note [Two versions of graphql]. */
import * as G from "graphql"
import type { AnyField, ValidatedExecutionArgs, VariableValues } from "./types.ts"
import { assertGraphQL17, from17, isGraphQL16 } from "./version.ts"

type Validate = (args: G.ExecutionArgs) => ValidatedExecutionArgs | ReadonlyArray<G.GraphQLError>

/** Early releases of graphql 16 have no `hideSuggestions`. */
export const withoutSuggestion = (error: G.GraphQLError): G.GraphQLError =>
  isGraphQL16 ? Object.assign(error, { message: error.message.replace(/ Did you mean [^?]*"\?$/, "") }) : error

const operationOf = ({ document, operationName }: G.ExecutionArgs): G.OperationDefinitionNode | string => {
  const operations = document.definitions.filter((node) => node.kind === G.Kind.OPERATION_DEFINITION)
  if (operationName !== undefined && operationName !== null) {
    const named = operations.findLast(({ name }) => name?.value === operationName)
    return named ?? `Unknown operation named "${operationName}".`
  }
  if (operations.length > 1) return "Must provide operation name if query contains multiple operations."
  return operations[0] ?? "Must provide an operation."
}

const validateOn16: Validate = (args) => {
  const { schema, document, variableValues: given } = args
  if (!document) throw new Error("Must provide document.")
  G.assertValidSchema(schema)
  if (typeof (given ?? {}) !== "object") {
    throw new Error(
      "Variables must be provided as an Object where each property is a variable value. Perhaps look to see if an unparsed JSON string was provided."
    )
  }
  const operation = operationOf(args)
  if (typeof operation === "string") return [new G.GraphQLError(operation)]
  const hideSuggestions = args.hideSuggestions ?? false
  const { errors, coerced } = G.getVariableValues(schema, operation.variableDefinitions ?? [], given ?? {}, {
    maxErrors: args.options?.maxCoercionErrors ?? 50
  }) as { readonly errors?: ReadonlyArray<G.GraphQLError>; readonly coerced?: VariableValues }
  if (errors !== undefined) return hideSuggestions ? errors.map(withoutSuggestion) : errors
  const fragmentDefinitions: ValidatedExecutionArgs["fragmentDefinitions"] = Object.create(null)
  const fragments: ValidatedExecutionArgs["fragments"] = Object.create(null)
  for (const definition of document.definitions) {
    if (definition.kind !== G.Kind.FRAGMENT_DEFINITION) continue
    fragmentDefinitions[definition.name.value] = definition
    fragments[definition.name.value] = { definition }
  }
  return {
    schema,
    document,
    fragmentDefinitions,
    fragments,
    rootValue: args.rootValue,
    contextValue: args.contextValue,
    operation,
    variableValues: coerced!,
    rawVariableValues: given,
    fieldResolver: args.fieldResolver ?? G.defaultFieldResolver,
    typeResolver: args.typeResolver ?? G.defaultTypeResolver,
    subscribeFieldResolver: args.subscribeFieldResolver ?? G.defaultFieldResolver,
    hideSuggestions,
    errorPropagation: true,
    externalAbortSignal: args.abortSignal ?? undefined,
    enableEarlyExecution: false,
    hooks: args.hooks ?? undefined
  }
}

/** Chooses the operation and coerces its variables. */
export const validateExecutionArgs: Validate = from17("validateExecutionArgs") ?? validateOn16

/** As `validateExecutionArgs`. graphql 17 also throws if the operation is no subscription. */
export const validateSubscriptionArgs: Validate = from17("validateSubscriptionArgs") ?? validateOn16

/** The value of each variable, by its name. */
export const coercedVariables: (variables: VariableValues) => Readonly<Record<string, unknown>> = isGraphQL16
  ? (variables) => variables as unknown as Record<string, unknown>
  : (variables) => variables.coerced

/** The field with that name, which may be one of introspection. */
export const fieldOf = (schema: G.GraphQLSchema, type: G.GraphQLObjectType, name: string): AnyField | undefined => {
  if (!isGraphQL16) return schema.getField(type, name)
  if (name === "__typename") return G.TypeNameMetaFieldDef
  if (name === "__schema" && type === schema.getQueryType()) return G.SchemaMetaFieldDef
  if (name === "__type" && type === schema.getQueryType()) return G.TypeMetaFieldDef
  return type.getFields()[name]
}

/** The option of a `GraphQLError` that becomes its `originalError`. */
export const causeOption = (isGraphQL16 ? "originalError" : "cause") as "originalError"

const Aborted = from17("AbortedGraphQLExecutionError")

/** What an aborted execution rejects with. graphql 16 has no class for it, so there it is an Error of the same form. */
export const abortedError = (reason: unknown, abortedResult: Promise<G.ExecutionResult>): Error => {
  if (Aborted !== undefined) return new Aborted(reason, abortedResult)
  const error = new Error(reason instanceof Error ? reason.message : String(reason), { cause: reason })
  return Object.assign(error, { name: "AbortedGraphQLExecutionError", abortedResult })
}

/** The definition of `@defer` or `@stream`. It throws on graphql 16. */
export const incrementalDirective = (name: "defer" | "stream"): G.GraphQLDirective => {
  assertGraphQL17("Incremental delivery (@defer and @stream)")
  return from17(name === "defer" ? "GraphQLDeferDirective" : "GraphQLStreamDirective")!
}
