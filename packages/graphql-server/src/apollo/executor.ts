/** Apollo Server takes another executor only from a gateway, so this is a gateway to one local schema. */
import { assertSchema, type DocumentNode, type ExecutionArgs, type ExecutionResult, type GraphQLSchema } from "graphql"
import { execute } from "../executor/execute.ts"

/** What the executor reads of Apollo Server's request context. */
export interface ApolloRequest {
  readonly document: DocumentNode
  readonly context: unknown
  readonly request: {
    readonly operationName?: string | undefined
    readonly variables?: Readonly<Record<string, unknown>> | undefined
  }
}

/** Fits Apollo Server's `gateway` option. */
export interface ApolloExecutor {
  readonly onSchemaLoadOrUpdate: (
    listener: (loaded: { apiSchema: GraphQLSchema; coreSupergraphSdl: string }) => void
  ) => () => void
  readonly load: () => Promise<{ executor: (request: ApolloRequest) => Promise<ExecutionResult> }>
  readonly stop: () => Promise<void>
}

/** The schema, with the settings of execution that Apollo Server does not hand to a gateway. */
export interface ApolloExecutorOptions<Context = unknown> {
  readonly schema: GraphQLSchema
  /** As in Apollo Server: the value, or a function that makes it from the document. */
  readonly rootValue?: unknown
  readonly fieldResolver?: ExecutionArgs["fieldResolver"]
  /** Finds the signal that stops a request's work. Apollo Server has none of its own. */
  readonly signal?: ((context: Context) => AbortSignal | undefined) | undefined
}

/** Runs a schema on Sycorax's executor in Apollo Server: `new ApolloServer({ gateway: sycoraxExecutor({ schema }) })`. */
export const sycoraxExecutor = <Context = unknown>(options: ApolloExecutorOptions<Context>): ApolloExecutor => {
  const { rootValue, fieldResolver, signal } = options
  const schema = assertSchema(options.schema)
  const executor = async ({ document, context, request }: ApolloRequest): Promise<ExecutionResult> =>
    execute({
      schema,
      document,
      rootValue: typeof rootValue === "function" ? rootValue(document) : rootValue,
      contextValue: context,
      variableValues: request.variables,
      operationName: request.operationName,
      fieldResolver,
      abortSignal: signal?.(context as Context)
    })
  return {
    onSchemaLoadOrUpdate: (listener) => {
      listener({ apiSchema: schema, coreSupergraphSdl: "" })
      return () => {}
    },
    load: async () => ({ executor }),
    stop: async () => {}
  }
}
