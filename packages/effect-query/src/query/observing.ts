import type * as Effect from "effect/Effect"
import * as Function from "effect/Function"
import { type AnyEffect, MapValue } from "../internal/evaluation/node.ts"
import { locally } from "../internal/groups/fork.ts"
import { Profiling, Recorder } from "../internal/observing/profile.ts"
import type { Profile } from "../Profile.ts"
import { flatMap, type From, map, suspend, typed } from "./core.ts"

/** Gives the batches that the query's requests went into, with its result. `Profile.render` draws them. */
export const profile = <A, E, R>(self: Effect.Effect<A, E, R>): From<[profile: Profile, result: A], E, R> =>
  typed(
    suspend(() => {
      const recorder = new Recorder()
      const recorded = locally(self, (env) =>
        env.with({ profiling: new Profiling([...(env.profiling?.recorders ?? []), recorder], env.profiling?.label) })
      )
      return new MapValue(recorded, (result) => [recorder.profile(), result])
    })
  )

/** Names the query's requests in profiles. Labels nest, as in `page/byline`. */
export const label: {
  (name: string): <A, E, R>(self: Effect.Effect<A, E, R>) => From<A, E, R>
  <A, E, R>(self: Effect.Effect<A, E, R>, name: string): From<A, E, R>
} = Function.dual(2, (self: AnyEffect, name: string) =>
  locally(self, (env) => {
    const outer = env.profiling?.label
    return env.with({
      profiling: new Profiling(env.profiling?.recorders ?? [], outer === undefined ? name : `${outer}/${name}`)
    })
  })
)

/** Takes a reading before and after the query, and gives what `f` makes of the two, with the result. */
export const summarized: {
  <B, E2, R2, C>(
    reading: Effect.Effect<B, E2, R2>,
    f: (before: B, after: B) => C
  ): <A, E, R>(self: Effect.Effect<A, E, R>) => From<[summary: C, result: A], E | E2, R | R2>
  <A, E, R, B, E2, R2, C>(
    self: Effect.Effect<A, E, R>,
    reading: Effect.Effect<B, E2, R2>,
    f: (before: B, after: B) => C
  ): From<[summary: C, result: A], E | E2, R | R2>
} = Function.dual(3, (self: AnyEffect, reading: AnyEffect, f: (before: unknown, pipelinedItem: unknown) => unknown) =>
  flatMap(reading, (before) => flatMap(self, (result) => map(reading, (after) => [f(before, after), result])))
)
