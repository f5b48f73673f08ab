/** The services that each run of a test has to itself. */
import { Clock, ConfigProvider, Console, Effect, Layer, Metric, Random } from "effect"
import { TestClock, TestConsole } from "effect/testing"
import { withConfig } from "./config.ts"
import { withSeed } from "./FedRandom.ts"

const liveClock = (): Clock.Clock => Clock.Clock.defaultValue()

export const liveConsole = (): Console.Console => Console.Console.defaultValue()

/** Effect's own clock, which follows vitest's fake timers as any other code does. */
export const onLiveClock = <A, E, R>(effect: Effect.Effect<A, E, R>): Effect.Effect<A, E, R> =>
  Effect.provideService(effect, Clock.Clock, liveClock())

export const withLiveServices = <A, E, R>(effect: Effect.Effect<A, E, R>): Effect.Effect<A, E, R> =>
  onLiveClock(effect).pipe(
    Effect.provideService(Console.Console, liveConsole()),
    Effect.provideService(Random.Random, Random.Random.defaultValue()),
    Effect.provideServiceEffect(
      ConfigProvider.ConfigProvider,
      Effect.sync(() => ConfigProvider.fromEnv())
    )
  )

/** Its warnings reach the real console. */
export const testClock = (): Layer.Layer<never> =>
  Layer.provide(TestClock.layer(), Layer.sync(Console.Console, liveConsole))

export const withEnvironment = <A, E, R>(effect: Effect.Effect<A, E, R>, seed: string): Effect.Effect<A, E, R> =>
  Effect.suspend(() =>
    withSeed(effect, seed).pipe(
      withConfig,
      Effect.provideService(Metric.MetricRegistry, new Map()),
      Effect.provide(Layer.merge(testClock(), TestConsole.layer), { local: true })
    )
  )
