/** The subgraphs as one backend. `@graphql-tools/federation` plans, and each request that it makes is an Effect of ours. */
import { getStitchedSchemaFromSupergraphSdl } from "@graphql-tools/federation"
import { Effect, FiberSet, type Scope, Stream } from "effect"
import * as G from "graphql"
import { executeValidated } from "../../executor/execute.ts"
import { sourceEvents } from "../../executor/executeEffect.ts"
import { Execution } from "../../executor/run/execution.ts"
import { validateExecutionArgs } from "../../internal/versions/execution.ts"
import type { ValidatedExecutionArgs } from "../../internal/versions/types.ts"
import { DocumentCache } from "../../interpreter/documentCache.ts"
import type { Answer, Backend, Events, Operation } from "../backend.ts"
import { corrected, isOverridden, keepProvidedFields } from "./corrections.ts"
import { answerOf, forPlanner, mapError } from "./errors.ts"
import { completeInterfaceObjects } from "./interfaceObjects.ts"
import { failWithRequired, withoutErrors } from "./requires.ts"

/** The planner's `context`. It batches and caches within one of these, so no two executions have the same. */
interface Session {
  readonly run: <A>(effect: Effect.Effect<A, never, unknown>) => Promise<A>
}

type Prepared = ReturnType<typeof validateExecutionArgs>

interface SubgraphRequest {
  readonly document: G.DocumentNode
  readonly variables?: Record<string, unknown> | undefined
  readonly operationName?: string | undefined
  readonly operationType?: string | undefined
  readonly context?: unknown
}

const executorOf =
  (subgraph: Backend) =>
  ({ document, variables, operationName, operationType, context }: SubgraphRequest): Promise<unknown> => {
    const { run } = context as Session
    const operation = { query: G.print(document), variables: withoutErrors(variables), operationName }
    if (operationType !== "subscription") return run(Effect.map(subgraph.execute(operation), forPlanner))
    return run(
      Effect.flatMap(subgraph.subscribe(operation), (events): Effect.Effect<unknown, never, unknown> =>
        Stream.isStream(events)
          ? Stream.toAsyncIterableEffect(Stream.map(events, forPlanner))
          : Effect.succeed(forPlanner(events))
      )
    )
  }

/** The subgraphs' requests end with the scope. */
const openSession: Effect.Effect<Session, never, unknown> = Effect.map(
  FiberSet.makeRuntimePromise<unknown, unknown, never>(),
  (run) => ({ run })
)

const stitch = (
  sdl: string,
  supergraph: G.GraphQLSchema,
  subgraphs: ReadonlyMap<string, Backend>,
  cache: boolean
): G.GraphQLSchema => {
  const stitched = keepProvidedFields(
    getStitchedSchemaFromSupergraphSdl({
      supergraphSdl: corrected(sdl, supergraph),
      batch: true,
      batchingOptions: { dataLoaderOptions: { cache: false } },
      batchDelegateOptions: { cache },
      handleProgressiveOverride: isOverridden,
      onStitchingOptions: ({ subschemas }) => {
        const executors = new Map(Array.from(subgraphs, ([name, subgraph]) => [name, executorOf(subgraph)]))
        for (const subschema of subschemas as Array<{ name: string; executor: unknown }>) {
          subschema.executor = executors.get(subschema.name)
        }
      }
    })
  )
  completeInterfaceObjects(stitched, supergraph)
  failWithRequired(stitched, supergraph)
  return stitched
}

/** `subgraphs` are by their names in the enum `join__Graph`. */
export const planner = (sdl: string, supergraph: G.GraphQLSchema, subgraphs: ReadonlyMap<string, Backend>): Backend => {
  const forRequests = stitch(sdl, supergraph, subgraphs, true)
  /** The planner would keep an entity for as long as a subscription lasts, and give later events the old one. */
  let forEvents: G.GraphQLSchema | undefined
  const documents = new DocumentCache(1_000_000)

  const prepare = (schema: G.GraphQLSchema, { query, variables }: Operation, session: Session): Prepared => {
    let document = documents.get(query)
    if (document === undefined) documents.add(query, (document = G.parse(query, { noLocation: true })))
    return validateExecutionArgs({ schema, document, variableValues: variables, contextValue: session })
  }

  const execute = (argsFor: (session: Session) => Prepared): Effect.Effect<Answer, never, unknown> =>
    openSession.pipe(
      Effect.flatMap((session) =>
        Effect.promise(async (): Promise<G.ExecutionResult> => {
          const args = argsFor(session)
          if (!("schema" in args)) return { errors: args }
          return (await executeValidated(new Execution(args, { incremental: "ignore", mapError }))) as G.ExecutionResult
        })
      ),
      Effect.scoped,
      Effect.flatMap(answerOf)
    )

  const eventsOf = (args: ValidatedExecutionArgs): Effect.Effect<Events | Answer, never, Scope.Scope> =>
    Effect.matchEffect(sourceEvents(args, { mapError }), {
      onFailure: (error) => answerOf({ errors: [error] }),
      onSuccess: (events): Effect.Effect<Events | Answer> =>
        Effect.succeed(
          events.pipe(
            Stream.mapEffect((rootValue) => execute((contextValue) => ({ ...args, rootValue, contextValue }))),
            Stream.catch((error) => Stream.fromEffect(answerOf({ errors: [error] })))
          )
        )
    })

  return {
    execute: (operation) => execute((session) => prepare(forRequests, operation, session)),
    subscribe: (operation) =>
      Effect.flatMap(openSession, (session) => {
        const args = prepare((forEvents ??= stitch(sdl, supergraph, subgraphs, false)), operation, session)
        return "schema" in args ? eventsOf(args) : answerOf({ errors: args })
      })
  }
}
