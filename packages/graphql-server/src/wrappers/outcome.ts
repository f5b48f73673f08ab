import { Context, Effect, Exit } from "effect"
import type { GraphQLResponse } from "../index.ts"
import * as Wrapper from "../Wrapper.ts"

/** How a request ended. */
export interface Outcome {
  /** Undefined if the request was refused before it had a valid one. */
  readonly operation: Wrapper.Operation | undefined
  /** Undefined if the request was interrupted. */
  readonly response: GraphQLResponse | undefined
  readonly millis: number
}

/** Where the `execute` hook leaves the operation for the `request` hooks around it. */
interface Slot {
  operation: Wrapper.Operation | undefined
  readonly outer: Slot | undefined
}

const CurrentSlot = Context.Reference<Slot | undefined>("@sycorax/graphql-server/wrappers/Slot", {
  defaultValue: () => undefined
})

/** A wrapper that is told of the end of every request, however early that came. */
export const onOutcome = (f: (outcome: Outcome) => Effect.Effect<void>): Wrapper.Wrapper =>
  Wrapper.make({
    request: (request, next) =>
      Effect.withFiber((fiber) =>
        Effect.clockWith((clock) => {
          const slot: Slot = { operation: undefined, outer: fiber.getRef(CurrentSlot) }
          const start = clock.currentTimeNanosUnsafe()
          return Effect.onExit(Effect.provideService(next(request), CurrentSlot, slot), (exit) =>
            f({
              operation: slot.operation,
              response: Exit.isSuccess(exit) ? exit.value : undefined,
              millis: Number(clock.currentTimeNanosUnsafe() - start) / 1e6
            })
          )
        })
      ),
    execute: (operation, next) =>
      Effect.withFiber((fiber) => {
        for (let slot = fiber.getRef(CurrentSlot); slot !== undefined; slot = slot.outer) slot.operation ??= operation
        return next
      })
  })
