/** The plugin for Envelop and GraphQL Yoga. It imports neither: its types name only what it uses of theirs. */
import { Predicate } from "effect"
import type { ExecutionArgs, ExecutionResult } from "graphql"
import { execute } from "../executor/execute.ts"
import { subscribe } from "../executor/subscribe.ts"
import { executeInParts, hasIncrementalDirectives } from "./incremental.ts"
import { mapResults } from "./results.ts"
import { asYogaResult, asYogaSourceError } from "./yogaErrors.ts"

/** What Yoga adds to the arguments: the signal of `useExecutionCancellation`, and the client's format of `@defer`. */
interface HostArgs extends ExecutionArgs {
  readonly signal?: AbortSignal | undefined
  readonly abortSignal?: AbortSignal | null | undefined
  readonly incrementalSpec?: string | undefined
}

type Run = (args: HostArgs) => unknown

/** Fits the `Plugin` types of Envelop and of Yoga. */
export interface SycoraxPlugin {
  readonly onYogaInit: () => void
  readonly onExecute: (event: { readonly executeFn: Run; readonly setExecuteFn: (execute: Run) => void }) => void
  readonly onSubscribe: (event: {
    readonly subscribeFn: Run
    readonly setSubscribeFn: (subscribe: Run) => void
  }) => void
}

type Outcome = ExecutionResult | AsyncGenerator<ExecutionResult, void, void>

const isStream = (outcome: Outcome): outcome is Exclude<Outcome, ExecutionResult> => Symbol.asyncIterator in outcome

/** Whether the request was turned down before any field ran, as for a bad variable. */
const isRefusal = (result: ExecutionResult): boolean =>
  !("data" in result) && result.errors!.every(({ path }) => path === undefined)

/**
 * Runs the operations of an Envelop or Yoga server on Sycorax's executor. List it before any plugin that wraps
 * `execute` or `subscribe`, since it replaces both.
 */
export const useSycorax = (): SycoraxPlugin => {
  let isYoga = false

  const replacing =
    (host: Run, run: (args: HostArgs) => Outcome | Promise<Outcome>, isSubscription: boolean): Run =>
    (args) => {
      const signal = args.signal ?? args.abortSignal ?? undefined
      // Yoga knows a request that was given up by the signal's own reason.
      const fail = (error: unknown): never => {
        throw isYoga && signal?.aborted ? signal.reason : error
      }
      const respond = (outcome: Outcome): unknown => {
        // Hosts differ in the status and the code that they give a refusal. Theirs runs no resolver either.
        if (!isStream(outcome) && isRefusal(outcome)) return host(args)
        if (!isYoga) return outcome
        if (!isStream(outcome)) return asYogaResult(outcome)
        return mapResults(outcome, asYogaResult, (error) => {
          if (!isSubscription) fail(error)
          if (!signal?.aborted) throw asYogaSourceError(error, args)
        })
      }
      try {
        const outcome = run(signal === undefined ? args : { ...args, abortSignal: signal })
        return Predicate.isPromise(outcome) ? outcome.then(respond, fail) : respond(outcome)
      } catch (error) {
        return fail(error)
      }
    }

  const executeAny = (args: HostArgs): Outcome | Promise<Outcome> =>
    hasIncrementalDirectives(args.schema)
      ? executeInParts(args, isYoga && args.incrementalSpec !== "v0.2")
      : execute(args)

  return {
    onYogaInit: () => void (isYoga = true),
    onExecute: ({ executeFn, setExecuteFn }) => setExecuteFn(replacing(executeFn, executeAny, false)),
    onSubscribe: ({ subscribeFn, setSubscribeFn }) => setSubscribeFn(replacing(subscribeFn, subscribe, true))
  }
}
