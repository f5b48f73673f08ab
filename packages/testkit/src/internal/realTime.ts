/** Time that `vi.useFakeTimers()` does not stop. The testkit's own deadlines, schedules and fibers run on it. */
import { Clock, Duration, Effect, Scheduler } from "effect"
import { realTimers } from "../vitest/internals.ts"

const { setTimeout, clearTimeout, setImmediate, clearImmediate } = realTimers
const millis = Date.now
const nanos = process.hrtime.bigint

const longestTimer = 2 ** 31 - 1

const sleep = (time: number): Effect.Effect<void> =>
  time <= 0
    ? Effect.yieldNow
    : time === Infinity
      ? Effect.never
      : Effect.callback((resume) => {
          const rest = time > longestTimer ? sleep(time - longestTimer) : Effect.void
          const timer = setTimeout(() => resume(rest), Math.min(time, longestTimer))
          return Effect.sync(() => clearTimeout(timer))
        })

const wallNanos = (): bigint => BigInt(millis()) * 1_000_000n

const clock: Clock.Clock = {
  currentTimeMillisUnsafe: millis,
  currentTimeMillis: Effect.sync(millis),
  currentTimeNanosUnsafe: wallNanos,
  currentTimeNanos: Effect.sync(wallNanos),
  monotonicTimeNanosUnsafe: nanos,
  monotonicTimeNanos: Effect.sync(nanos),
  sleep: (duration) => sleep(Duration.toMillis(duration))
}

const scheduler = new Scheduler.MixedScheduler("async", (task) => {
  const immediate = setImmediate(task)
  return () => clearImmediate(immediate)
})

export const inRealTime = <A, E, R>(effect: Effect.Effect<A, E, R>): Effect.Effect<A, E, R> =>
  Effect.provideService(effect, Clock.Clock, clock)

export const onRealScheduler = <A, E, R>(effect: Effect.Effect<A, E, R>): Effect.Effect<A, E, R> =>
  Effect.provideService(effect, Scheduler.Scheduler, scheduler)

export const runInRealTime = <A>(effect: Effect.Effect<A>, signal?: AbortSignal): Promise<A> =>
  Effect.runPromise(inRealTime(effect), { scheduler, signal })
