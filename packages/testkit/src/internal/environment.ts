/** The services that each run of a test has to itself. */
import { Clock, Console, Effect, Layer, Metric } from "effect"
import { TestClock, TestConsole } from "effect/testing"
import { withConfig } from "./config.ts"
import { withSeed } from "./FedRandom.ts"

export const liveClock = (): Clock.Clock => Clock.Clock.defaultValue()

export const liveConsole = (): Console.Console => Console.Console.defaultValue()

export const inRealTime = <A, E, R>(effect: Effect.Effect<A, E, R>): Effect.Effect<A, E, R> =>
  Effect.provideService(effect, Clock.Clock, liveClock())

/** The clock is made first, so that its warnings reach the real console. */
const clockAndConsole = (): Layer.Layer<never> =>
  Layer.merge(Layer.provide(TestClock.layer(), Layer.sync(Console.Console, liveConsole)), TestConsole.layer)

export const withEnvironment = <A, E, R>(effect: Effect.Effect<A, E, R>, seed: string): Effect.Effect<A, E, R> =>
  Effect.suspend(() =>
    withSeed(effect, seed).pipe(
      withConfig,
      Effect.provideService(Metric.MetricRegistry, new Map()),
      Effect.provide(clockAndConsole(), { local: true })
    )
  )
