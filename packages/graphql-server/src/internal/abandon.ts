/**
 * Note [Work that will not end]
 *
 * An interruption waits for the work's finalizers, and some work cannot be interrupted at all, such as the `BEGIN` of a
 * transaction on a store that has stalled. A deadline that waited for that would be no deadline. So such work runs on a
 * fiber of its own, which gets a short grace once it has been interrupted, and is then left to end by itself.
 */
import { Effect, Fiber } from "effect"

const grace = "500 millis"

/** Waits for fibers to end, but no longer than the grace. */
export const awaitBriefly = (fibers: ReadonlyArray<Fiber.Fiber<unknown, unknown>>): Effect.Effect<void> =>
  Effect.suspend(() =>
    fibers.every((fiber) => fiber.pollUnsafe() !== undefined)
      ? Effect.void
      : Effect.timeoutOrElse(Effect.asVoid(Effect.interruptible(Fiber.awaitAll(fibers))), {
          duration: grace,
          orElse: () => Effect.logWarning("Some work did not end when it was interrupted, and is left running.")
        })
  )

/** Interrupts fibers, and waits for them no longer than the grace. */
export const interruptBriefly = (fibers: ReadonlyArray<Fiber.Fiber<unknown, unknown>>): Effect.Effect<void> =>
  Effect.suspend(() => {
    for (const fiber of fibers) fiber.interruptUnsafe()
    return awaitBriefly(fibers)
  })

/** The same work, whose interruption takes no longer than the grace. */
export const abandonable = <A, E, R>(work: Effect.Effect<A, E, R>): Effect.Effect<A, E, R> =>
  Effect.uninterruptibleMask((restore) =>
    Effect.flatMap(
      Effect.forkDetach(work, { startImmediately: true }),
      (fiber) => fiber.pollUnsafe() ?? Effect.onInterrupt(restore(Fiber.join(fiber)), () => interruptBriefly([fiber]))
    )
  )
