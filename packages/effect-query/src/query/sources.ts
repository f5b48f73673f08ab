import type * as Effect from "effect/Effect"
import * as Function from "effect/Function"
import type * as Request from "effect/Request"
import type { Aspect } from "../dataSource/aspects.ts"
import type { DataSource } from "../dataSource/core.ts"
import { act, type Env } from "../internal/batching/env.ts"
import type { KeyRequest, Source } from "../internal/batching/source.ts"
import { type AnyEffect, MapValue, suspend } from "../internal/evaluation/node.ts"
import { locally } from "../internal/groups/fork.ts"
import { type Routes, routesTo, toDataSource, toRoutes } from "../internal/sources/routes.ts"
import { type From, type Query, typed } from "./core.ts"

/** The query for one kind of request: its own error, and those of the source that belong to no request. */
type Requested<Kind extends Request.Any, All extends Request.Any, E, R> = Query<
  Request.Success<Kind>,
  Request.Error<Kind> | Exclude<E, Request.Error<All>>,
  R
>

/** As `source.get(request)`, with the result and error types of that very kind of request. */
export const request: {
  <All extends Request.Any, E, R>(
    source: DataSource<All, unknown, E, R>
  ): <Kind extends All>(self: Kind) => Requested<Kind, All, E, R>
  <All extends Request.Any, Kind extends All, E, R>(
    self: Kind,
    source: DataSource<All, unknown, E, R>
  ): Requested<Kind, All, E, R>
} = Function.dual(2, (self: unknown, source: DataSource<unknown, unknown>) => source.get(self))

type AnyAspect = Aspect<unknown, unknown>

/** So that an aspect of the user's own, which may build a new source each time, is applied to each source once. */
const applied = new WeakMap<AnyAspect, WeakMap<Source, Routes>>()

const redirecting = (aspect: AnyAspect): ((request: KeyRequest) => KeyRequest) => {
  const known = applied.get(aspect) ?? new WeakMap<Source, Routes>()
  applied.set(aspect, known)
  return ({ source, key, optional }) => {
    let routes = known.get(source)
    if (routes === undefined) known.set(source, (routes = toRoutes(aspect(toDataSource(routesTo(source))))))
    return routes.request(key, optional)
  }
}

/**
 * Applies an aspect to every source that the query asks, though not to those that their loads use in turn.
 *
 * ```ts
 * Query.mapDataSources(page, DataSource.timeout("2 seconds"))
 * ```
 */
export const mapDataSources: {
  <E2, R2>(aspect: Aspect<E2, R2>): <A, E, R>(self: Effect.Effect<A, E, R>) => From<A, E | E2, R | R2>
  <A, E, R, E2, R2>(self: Effect.Effect<A, E, R>, aspect: Aspect<E2, R2>): From<A, E | E2, R | R2>
} = Function.dual(2, (self: AnyEffect, aspect: AnyAspect) => {
  const inner = redirecting(aspect)
  return locally(self, (env) => {
    const outer = env.redirect
    return env.with({ redirect: outer === undefined ? inner : (request) => outer(inner(request)) })
  })
})

/**
 * Gives the query without running it, bound to the services of this moment. Whoever runs it later reads from the same
 * store, as the same user, as a field should that is loaded only if it is selected.
 */
export const capture = <A, E, R>(self: Effect.Effect<A, E, R>): From<Query<A, E>, never, R> =>
  typed(
    suspend(() => {
      let context: Env["context"]
      const restore = (env: Env): Env => (env.context === context ? env : env.with({ context }))
      return new MapValue(
        act((env) => (context = env.context)),
        () => locally(self, restore)
      )
    })
  )
