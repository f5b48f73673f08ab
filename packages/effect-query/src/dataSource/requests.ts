import * as Arr from "effect/Array"
import type * as Context from "effect/Context"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as MutableHashMap from "effect/MutableHashMap"
import * as Option from "effect/Option"
import * as Request from "effect/Request"
import type * as RequestResolver from "effect/RequestResolver"
import type * as Types from "effect/Types"
import { missing, type Slot } from "../internal/batching/source.ts"
import { snapshotOf } from "../internal/keys/identity.ts"
import { isNoSuchElement, markAsCallFailure } from "../internal/sources/absences.ts"
import { callLoad, familyOf } from "../internal/sources/keyed.ts"
import { once, routesTo, toDataSource } from "../internal/sources/routes.ts"
import { MissingResult } from "../QueryError.ts"
import type { QueryRun } from "../QueryRun.ts"
import type { DataSource, Options } from "./core.ts"

/** Options of `make`. */
export interface MakeOptions<Req extends Request.Any, E, R> extends Options {
  /**
   * Completes each entry, in any order, as with `Request.succeed`. The entries of one stage are independent, and each
   * stage must take effect before the next. If this fails, so does every entry that it has not completed; one that it
   * leaves has no result. `prime` caches the result of a request that nobody has made.
   */
  readonly load: (
    stages: ReadonlyArray<ReadonlyArray<Request.Entry<Req>>>,
    signal: AbortSignal,
    prime: <Kind extends Req>(request: Kind, value: Request.Success<Kind>) => void
  ) => Effect.Effect<unknown, E, R> | PromiseLike<unknown> | void
}

/** A source of Effect `Request`s. `Query.request` gives each kind of request its own types. */
export type OfRequests<Req extends Request.Any, E = never, R = never> = DataSource<
  Req,
  Request.Success<Req>,
  Request.Error<Req> | E,
  Exclude<Request.Services<Req> | R, QueryRun>
>

const entryFor = <Req extends Request.Any>(
  slot: Slot,
  context: Context.Context<never>,
  onAnswer?: () => void
): Request.Entry<Req> =>
  Request.makeEntry<Req>({
    request: slot.key as Req,
    context: context as never,
    uninterruptible: false,
    completeUnsafe: (exit) => {
      if (Exit.isSuccess(exit)) slot.succeed(exit.value)
      else slot.fail(exit.cause)
      onAnswer?.()
    }
  })

/** The general form of a source: it takes several kinds of request, in ordered stages, and answers each by itself. */
export const make = <Req extends Request.Any, E = never, R = never>(
  options: MakeOptions<Req, E, R>
): OfRequests<Req, Types.NoInfer<E>, Types.NoInfer<R>> =>
  toDataSource(
    routesTo({
      family: familyOf(options),
      piecemeal: true,
      execute: (call) =>
        Effect.withFiber(({ context }) => {
          const stages = call.stages.map((stage) => stage.map((slot) => entryFor<Req>(slot, context)))
          return callLoad(
            (input, signal) => options.load(input, signal, (request, value) => call.prime(snapshotOf(request), value)),
            stages
          )
        })
    })
  )

/** The calls that a resolver wants: one for each batch key, and another whenever it says that one is full. */
const groupsFor = <Req extends Request.Any>(
  resolver: RequestResolver.RequestResolver<Req>,
  entries: ReadonlyArray<Request.Entry<Req>>
): Array<{ readonly key: unknown; readonly entries: Set<Request.Entry<Req>> }> => {
  const groups: ReturnType<typeof groupsFor<Req>> = []
  const open = MutableHashMap.empty<unknown, Set<Request.Entry<Req>>>()
  for (const entry of entries) {
    if (resolver.preCheck?.(entry) === false) continue
    const key = resolver.batchKey(entry)
    let group = Option.getOrUndefined(MutableHashMap.get(open, key))
    if (group === undefined) {
      MutableHashMap.set(open, key, (group = new Set()))
      groups.push({ key, entries: group })
    }
    if (!resolver.collectWhile(group.add(entry))) MutableHashMap.remove(open, key)
  }
  return groups
}

const resolveStage = <Req extends Request.Any>(
  name: string,
  resolver: RequestResolver.RequestResolver<Req>,
  slots: ReadonlyArray<Slot>
): Effect.Effect<void> =>
  Effect.withFiber(({ context }) => {
    const open = new Map<Request.Entry<Req>, Slot>()
    const answered = Deferred.makeUnsafe<void>()
    for (const slot of slots) {
      const entry: Request.Entry<Req> = entryFor(slot, context, () => {
        if (open.delete(entry) && open.size === 0) Deferred.doneUnsafe(answered, Exit.void)
      })
      open.set(entry, slot)
    }
    // Every entry is completed through itself, because a resolver's cache listens there.
    const completeRest = (entries: Iterable<Request.Entry<Req>>, exit: Exit.Exit<void, unknown>): void => {
      if (Exit.isFailure(exit)) markAsCallFailure(exit.cause)
      for (const entry of entries) {
        if (!open.has(entry)) continue
        if (Exit.isSuccess(exit)) open.get(entry)!.succeed(missing)
        entry.completeUnsafe(
          (Exit.isSuccess(exit) ? Exit.die(new MissingResult({ source: name, key: entry.request })) : exit) as never
        )
      }
    }
    const calls = groupsFor(resolver, [...open.keys()]).map(({ key, entries }) =>
      Effect.suspend(() =>
        resolver.runAll(Arr.fromIterable(entries) as Arr.NonEmptyArray<Request.Entry<Req>>, key)
      ).pipe(
        Effect.onExit((exit) => Effect.sync(() => completeRest(entries, exit))),
        Effect.exit
      )
    )
    return Effect.andThen(Effect.all(calls, { concurrency: "unbounded" }), Deferred.await(answered))
  })

/**
 * Makes a source of any `RequestResolver`, such as a `SqlResolver`. Its grouping, batch size and cache hold; the run,
 * and not its delay, decides when a batch leaves. Each stage is a call of its own. The same resolver and options give
 * the same source. For a request that the resolver fails with `NoSuchElementError`, `find` gives `None`.
 */
export const fromRequestResolver = <Req extends Request.Any>(
  resolver: RequestResolver.RequestResolver<Req>,
  options: Options
): OfRequests<Req> => {
  const family = familyOf(options, { isAbsence: isNoSuchElement })
  return toDataSource(
    once([resolver, "resolver", family.name, ...family.ignoredServices.toSorted()], () =>
      routesTo({
        family,
        piecemeal: true,
        execute: ({ stages }) => Effect.forEach(stages, (slots) => resolveStage(family.name, resolver, slots))
      })
    )
  )
}
