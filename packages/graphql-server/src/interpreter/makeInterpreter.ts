/** The pipeline: request, parse, validate, execute, each inside its wrappers. */
import { type Cause, Effect, Exit, type Scope, Stream } from "effect"
import type { DocumentNode, GraphQLSchema } from "graphql"
import { Incoming, readsIncoming } from "../internal/incoming.ts"
import { checkOptions } from "./checkOptions.ts"
import { Documents } from "./documents.ts"
import { wrapFields } from "./fieldWrappers.ts"
import { type ExecuteHook, hooksOf, type Wrapper } from "./hooks.ts"
import { coerceRequest, untilFirstError } from "./inputErrors.ts"
import type { Interpreter, InterpreterOptions } from "./Interpreter.ts"
import { checkVariables, defaultLimits, refusalsOf, shorten, withDefaults } from "./limits.ts"
import type { Delivery, GraphQLRequest, GraphQLResponse } from "./messages.ts"
import { isIntrospection, type Operation, toOperation } from "./operation.ts"
import { type Refusal, refusal, responseTo } from "./refusal.ts"
import { toReply } from "./response.ts"
import { Runner, type Settings } from "./runner.ts"

/** Where the work behind parts and events lives, for a transport that can deliver any. */
type Streaming = (Delivery & { readonly scope: Scope.Scope }) | undefined

/** Apollo's and urql's clients stop sending hashes when they read this message. */
const noQuery = ({ extensions, documentId }: GraphQLRequest): Refusal => {
  if (extensions?.persistedQuery) {
    return refusal("PersistedQueryNotSupported", {
      code: "PERSISTED_QUERY_NOT_SUPPORTED",
      status: 200,
      headers: { "cache-control": "no-store" }
    })
  }
  const hint = documentId === undefined ? "" : " This server has no persisted documents."
  return refusal(`The request has no "query".${hint}`, { code: "BAD_REQUEST", status: 400 })
}

const noMutation = (): Refusal =>
  refusal("A mutation cannot run in a read-only request. Over HTTP, send it by POST.", {
    code: "MUTATION_NOT_ALLOWED",
    status: 405,
    headers: { allow: "POST" }
  })

const noSubscription = (): Refusal =>
  refusal("A subscription needs a transport that streams, such as WebSocket or SSE.", {
    code: "SUBSCRIPTION_NOT_ALLOWED"
  })

/** An interpreter for a valid schema. That its resolvers and wrappers need no more than `R` is the caller's claim. */
export const makeInterpreter = <R>(bare: GraphQLSchema, options: InterpreterOptions<unknown> = {}): Interpreter<R> => {
  checkOptions(options)
  const { rootValue, documentCacheSize: cacheSize = 1_000_000 } = options
  const wrappers = (options.wrappers ?? []) as ReadonlyArray<Wrapper>
  const contextValue = (options.contextValue ?? Exit.void) as Effect.Effect<unknown>
  const limits = withDefaults(defaultLimits, options.limits)
  const hideSuggestions = wrappers.some((wrapper) => wrapper.hideSuggestions)
  const schema = wrapFields(bare, hooksOf(wrappers, "field"))
  const documents = new Documents(schema, { limits, cacheSize, hideSuggestions })
  const passesOn = bare.extensions[readsIncoming] === true
  const requestHooks = hooksOf(wrappers, "request")
  const validateHooks = hooksOf(wrappers, "validate")
  const executeHooks = hooksOf(wrappers, "execute")
  const introspectionHooks = hooksOf(wrappers, "introspection")
  const settings: Settings = {
    options,
    limits,
    refuse: refusalsOf(limits),
    rootField: hooksOf(wrappers, "rootField"),
    fieldReports: hooksOf(wrappers, "fieldReports")
  }

  const failed = (cause: Cause.Cause<unknown>): Effect.Effect<GraphQLResponse> =>
    Effect.map(responseTo(cause, options.unmask), (response) => ({
      ...response,
      errors: response.errors!.map((error) => ({ ...error, message: shorten(error.message, limits) }))
    }))

  /** Each layer's failure is a response by the time that the layer around it sees it. */
  const settle = (step: () => Effect.Effect<GraphQLResponse, Refusal>): Effect.Effect<GraphQLResponse> =>
    Effect.catchCause(Effect.suspend(step), failed)

  const parse = hooksOf(wrappers, "parse").reduceRight<(text: string) => Effect.Effect<DocumentNode, Refusal>>(
    (next, hook) => (text) => hook(text, (inner) => Effect.suspend(() => next(inner))),
    (text) => documents.parse(text)
  )

  const validate = (request: GraphQLRequest, document: DocumentNode): Effect.Effect<void, Refusal> =>
    validateHooks.length === 0
      ? documents.validate(document)
      : validateHooks.reduceRight<Effect.Effect<void, Refusal>>(
          (next, hook) => Effect.suspend(() => hook({ request, schema, document }, next)),
          Effect.suspend(() => documents.validate(document))
        )

  const prepare = (request: GraphQLRequest): Effect.Effect<DocumentNode, Refusal> =>
    typeof request.query !== "string"
      ? Exit.fail(noQuery(request))
      : Effect.flatMapEager(parse(request.query), (document) =>
          Effect.mapEager(validate(request, document), () => document)
        )

  const inside = (
    hooks: ReadonlyArray<ExecuteHook<never>>,
    operation: Operation,
    run: Effect.Effect<GraphQLResponse>
  ) => hooks.reduceRight((next, hook) => settle(() => hook(operation, next)), run)

  const execute = (
    request: GraphQLRequest,
    document: DocumentNode,
    context: unknown,
    streaming: Streaming
  ): Effect.Effect<GraphQLResponse, Refusal> => {
    const { variables: variableValues, operationName } = request
    if (variableValues) checkVariables(variableValues, limits)
    const args = coerceRequest(
      {
        schema,
        document,
        variableValues,
        operationName,
        rootValue,
        contextValue: context,
        hideSuggestions,
        options: untilFirstError
      },
      limits
    )
    if (!("schema" in args)) return Exit.fail(args)
    const operation = toOperation(request, args, limits)
    if (operation.type === "mutation" && request.readOnly) return Exit.fail(noMutation())
    if (operation.type === "subscription" && !streaming?.events) return Exit.fail(noSubscription())
    const start = (): Effect.Effect<GraphQLResponse> => {
      const runner = new Runner(settings, operation, args)
      if (operation.type === "subscription") return runner.events(streaming!.scope)
      return streaming?.parts ? runner.inParts(streaming.scope) : runner.whole()
    }
    const run = passesOn ? () => Effect.provideService(start(), Incoming, request) : start
    const introspects = introspectionHooks.length > 0 && isIntrospection(operation)
    const hooks = introspects ? [...executeHooks, ...introspectionHooks] : executeHooks
    return hooks.length === 0 ? run() : inside(hooks, operation, Effect.suspend(run))
  }

  const handle = (request: GraphQLRequest, streaming: Streaming, layer = 0): Effect.Effect<GraphQLResponse> =>
    settle(() =>
      layer < requestHooks.length
        ? requestHooks[layer](request, (inner) => handle(inner, streaming, layer + 1))
        : Effect.flatMapEager(prepare(request), (document) =>
            Effect.flatMapEager(contextValue, (context) => execute(request, document, context, streaming))
          )
    )

  const respond: Interpreter["respond"] = (request, delivery) =>
    Effect.map(
      delivery.parts || delivery.events
        ? Effect.flatMap(Effect.scope, (scope) =>
            handle(request, { parts: delivery.parts, events: delivery.events, scope })
          )
        : handle(request, undefined),
      toReply
    )

  return {
    schema,
    respond,
    execute: (request) => Effect.map(handle(request, undefined), (response) => toReply(response).response),
    subscribe: (request) =>
      Stream.unwrap(
        Effect.map(
          respond(request, { parts: false, events: true }),
          (reply) => reply.events ?? Stream.succeed(reply.response)
        )
      ),
    check: (query) =>
      Effect.map(
        settle(() => Effect.as(prepare({ query }), {})),
        (response) => response.errors ?? []
      )
  }
}
