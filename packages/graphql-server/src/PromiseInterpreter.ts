/** An interpreter for code that does not use Effect. */
import { type Context, Effect, Layer, ManagedRuntime, Stream } from "effect"
import type { GraphQLFormattedError } from "graphql"
import * as Api from "./Api.ts"
import type { Wrapper, WrapperServices } from "./interpreter/hooks.ts"
import type { InterpreterOptions } from "./interpreter/Interpreter.ts"
import type { GraphQLRequest, GraphQLResponse } from "./interpreter/messages.ts"

/** What one call may bring. `services` are those of this request alone, such as the current user. */
export type CallOptions<R> = { readonly signal?: AbortSignal | undefined } & ([R] extends [never]
  ? { readonly services?: Context.Context<never> }
  : { readonly services: Context.Context<R> })

type Rest<R> = [R] extends [never] ? [options?: CallOptions<R>] : [options: CallOptions<R>]

/** `R` is what the layer does not provide, and each call must. */
export interface PromiseInterpreter<R = never> {
  /** Rejects only if the signal aborts. */
  readonly execute: (request: GraphQLRequest, ...options: Rest<R>) => Promise<GraphQLResponse>
  /** Leaving the loop, or an abort, ends the subscription. */
  readonly subscribe: (request: GraphQLRequest, ...options: Rest<R>) => AsyncIterable<GraphQLResponse>
  readonly check: (query: string, ...options: Rest<R>) => Promise<ReadonlyArray<GraphQLFormattedError>>
  /** Ends what is running, and releases the layer. */
  readonly dispose: () => Promise<void>
}

const whenAborted = (signal: AbortSignal | undefined): Effect.Effect<void> =>
  Effect.callback((resume) => {
    const onAbort = (): void => resume(Effect.void)
    if (signal?.aborted) return onAbort()
    signal?.addEventListener("abort", onAbort)
    return Effect.sync(() => signal?.removeEventListener("abort", onAbort))
  })

/** Builds the API and the layer. It rejects with `SchemaFaults`, or with the layer's error. */
export const make = async <R, ROut = never, E = never, R2 = never, W extends Wrapper<unknown> = never>(
  api: Api.Api<R>,
  layer?: Layer.Layer<ROut, E>,
  options?: InterpreterOptions<R2, W>
): Promise<PromiseInterpreter<Exclude<R | R2 | WrapperServices<W>, ROut>>> => {
  // Between the layer and each call's services everything is provided, which the signatures above have checked.
  const interpreter = await Effect.runPromise(Api.interpreter(api as Api.Api, options as object))
  const runtime = ManagedRuntime.make((layer ?? Layer.empty) as Layer.Layer<never, E>)
  const context = await runtime.context()
  const disposed = new AbortController()
  const run = async <A>(effect: Effect.Effect<A>, { services, signal }: CallOptions<never> = {}): Promise<A> => {
    signal?.throwIfAborted()
    return runtime
      .runPromise(services ? Effect.provideContext(effect, services) : effect, { signal })
      .catch((error) => Promise.reject(signal?.aborted ? signal.reason : error))
  }
  const untyped: PromiseInterpreter = {
    execute: (request, call) => run(interpreter.execute(request), call),
    check: (query, call) => run(interpreter.check(query), call),
    subscribe: (request, { services, signal } = {}) => {
      const responses = services
        ? Stream.provideContext(interpreter.subscribe(request), services)
        : interpreter.subscribe(request)
      return Stream.toAsyncIterableWith(
        Stream.interruptWhen(responses, Effect.race(whenAborted(signal), whenAborted(disposed.signal))),
        context
      )
    },
    dispose: () => {
      disposed.abort()
      return runtime.dispose()
    }
  }
  return untyped as PromiseInterpreter<Exclude<R | R2 | WrapperServices<W>, ROut>>
}
