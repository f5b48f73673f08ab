// How the process ends: in good order if it can, and at a deadline if it cannot.
import { NodeRuntime } from "@effect/platform-node"
import { Cause, Duration, Effect, Exit, Layer, Runtime } from "effect"
import { overdue } from "./messages.ts"

/** How long after a signal the requests in flight are interrupted. */
export const gracePeriod: Duration.Duration = Duration.seconds(10)

/** How long after a signal the process exits, whatever it is waiting for. The difference is for closing the stores. */
const deadline = Duration.sum(gracePeriod, Duration.seconds(2))

/** The parts that are starting or stopping now. */
const awaited = new Set<string>()

/** Names a part of the service, so that a missed deadline can be put down to it. */
export const part =
  (name: string) =>
  <A, E, R>(layer: Layer.Layer<A, E, R>): Layer.Layer<A, E, R> => {
    const begin = Effect.sync(() => awaited.add(name))
    const end = Effect.sync(() => awaited.delete(name))
    const below = Layer.effectDiscard(Effect.acquireRelease(begin, () => end))
    const above = Layer.effectDiscard(Effect.acquireRelease(end, () => begin))
    return Layer.provideMerge(above, Layer.provide(layer, below))
  }

// Not `Effect.timeout`, which waits for what it interrupts. A finalizer cannot be interrupted, nor can a transaction's
// BEGIN, COMMIT or ROLLBACK, so each lasts as long as a store is silent.
const exitAtDeadline = (signal: NodeJS.Signals): void => {
  const giveUp = (): void => {
    console.error(overdue(signal, deadline, [...awaited]))
    process.exit(1)
  }
  setTimeout(giveUp, Duration.toMillis(deadline)).unref()
}

/** Runs the process. SIGINT and SIGTERM interrupt `main`, which releases its layers: that is how a service is meant to end. */
export const runUntilSignal = <E>(main: Effect.Effect<unknown, E>): void => {
  process.once("SIGINT", exitAtDeadline).once("SIGTERM", exitAtDeadline)
  NodeRuntime.runMain(main, {
    teardown: (exit, onExit) =>
      Exit.isFailure(exit) && Cause.hasInterruptsOnly(exit.cause) ? onExit(0) : Runtime.defaultTeardown(exit, onExit)
  })
}
