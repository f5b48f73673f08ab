/**
 * Note [Hooks around a subscription]
 *
 * A `rootField` hook runs around a subscription's resolver, and the stream then runs with the services that the hook
 * provided. Such a service may be released when the hook ends, so a hook that has provided one is kept from ending until
 * the stream has. A SQL transaction is the exception: each idle subscriber would hold a connection. It ends with the
 * resolver, and each statement of the stream passes through the hooks by itself.
 */
import {
  type Cause,
  Context,
  Deferred,
  Effect,
  Exit,
  Fiber,
  Metric,
  Predicate,
  References,
  Schedule,
  Scope,
  Stream,
  Tracer
} from "effect"
import type { GraphQLError } from "graphql"
import { type EffectOptions, sourceEvents } from "../executor/executeEffect.ts"
import type { ValidatedExecutionArgs } from "../internal/versions/types.ts"
import { rootFieldsOf } from "./fold.ts"
import { RootFieldFailed, type RootFieldHook, type RootFieldResult } from "./hooks.ts"
import type { Operation } from "./operation.ts"
import { errorsOf, insideHooks } from "./rootFields.ts"
import { isTransaction, type Reenter, withStandIns } from "./transactions.ts"

type Source = Stream.Stream<unknown, GraphQLError>

const nothing: RootFieldResult = { value: null, errors: [] }

/** What spans, logs and retries put in the context. None of it is ever released. */
const incidental: ReadonlySet<string> = new Set(
  [
    Tracer.ParentSpan,
    References.TracerSpanAnnotations,
    References.CurrentStackFrame,
    References.CurrentLogAnnotations,
    References.CurrentLogSpans,
    Schedule.CurrentMetadata,
    Metric.CurrentMetricAttributes
  ].map(({ key }) => key)
)

/** The keys of the services that the hooks have provided, and that may hold a resource. */
const providedIn = (inner: Context.Context<never>, outer: Context.Context<never>): ReadonlyArray<string> =>
  Array.from(inner.mapUnsafe).flatMap(([key, service]) =>
    Predicate.isObjectKeyword(service) && service !== outer.mapUnsafe.get(key) && !incidental.has(key) ? [key] : []
  )

/** As `sourceEvents`, inside the hooks. */
export const sourceInsideHooks = Effect.fnUntraced(function* (
  operation: Operation,
  args: ValidatedExecutionArgs,
  options: EffectOptions,
  hooks: ReadonlyArray<RootFieldHook<never>>
): Effect.fn.Return<Source, GraphQLError, Scope.Scope> {
  const [selected] = rootFieldsOf(args)
  if (selected === undefined) return yield* sourceEvents(args, options)
  const field = { operation, definition: selected.definition, responseName: selected.responseName, isSource: true }
  const scope = yield* Effect.scope
  const outer = yield* Effect.context<never>()
  const held = Deferred.makeUnsafe<Source>()
  const ended = Deferred.makeUnsafe<RootFieldResult, RootFieldFailed>()
  const failure = (error: GraphQLError): RootFieldFailed => new RootFieldFailed({ errors: [error] })
  let released: Source = Stream.empty

  const reenter: Reenter = <A, E>(work: Effect.Effect<A, E>) =>
    Effect.suspend(() => {
      let outcome: Exit.Exit<A, E> | undefined
      const next = Effect.flatMap(Effect.exit(work), (exit) =>
        Exit.isSuccess((outcome = exit)) ? Exit.succeed(nothing) : Exit.fail(new RootFieldFailed({ errors: [] }))
      )
      return Effect.matchCauseEffect(Effect.setContext(insideHooks(hooks, field, next), outer), {
        onSuccess: () => outcome ?? Effect.die(new Error("A rootField hook did not let a statement run.")),
        onFailure: (cause) => (outcome !== undefined && Exit.isFailure(outcome) ? outcome : Exit.failCause(cause))
      })
    })

  const open = Effect.gen(function* () {
    if (Deferred.isDoneUnsafe(held)) return yield* Deferred.await(ended)
    const inner = yield* Effect.context<never>()
    const source = yield* Effect.mapError(Scope.provide(sourceEvents(args, options), scope), failure)
    const provided = providedIn(inner, outer)
    if (provided.length === 0 || provided.some(isTransaction)) {
      released = Stream.provideContext(source, withStandIns(inner, provided.filter(isTransaction), reenter))
      return nothing
    }
    yield* Deferred.succeed(held, Stream.provideContext(source, inner))
    return yield* Deferred.await(ended)
  })

  const hooked = yield* Effect.forkIn(insideHooks(hooks, field, open), scope, { startImmediately: true })
  const refused = (cause: Cause.Cause<unknown>): Effect.Effect<never, GraphQLError> =>
    Exit.fail(errorsOf(args, options, cause)[0])
  const verdict = Effect.catchCause(Fiber.join(hooked), refused)
  const whileHeld = (source: Source): Source =>
    Stream.onExit(Stream.interruptWhen(source, verdict), (exit) =>
      Exit.hasInterrupts(exit)
        ? Effect.void
        : Effect.andThen(
            Deferred.done(ended, Exit.mapBoth(exit, { onSuccess: () => nothing, onFailure: failure })),
            Fiber.await(hooked)
          )
    )
  return yield* Effect.raceFirst(
    Effect.map(Deferred.await(held), whileHeld),
    Effect.map(verdict, () => released)
  )
})
