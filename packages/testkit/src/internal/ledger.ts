/**
 * Note [The ledger]
 *
 * Some faults cannot rely on the error channel: code under test may swallow the failure of a mock, a forked fiber may
 * never be joined, and an assertion that is never run fails nowhere. They are written in the ledger of the current
 * run, which is read when that ends.
 */
import { Cause, Context, Effect, Exit, Fiber } from "effect"
import { errorAt, type Site } from "./site.ts"

export class Ledger {
  readonly failures = new Set<Error>()
  /** What has been built and not yet used, with the place where. */
  readonly unchecked = new Map<object, Site>()
}

const CurrentLedger = Context.Reference<Ledger | undefined>("@sycorax/testkit/Ledger", {
  defaultValue: () => undefined
})

/** The ledger of the code that is running now, if that is a test's. */
export const currentLedger = (): Ledger | undefined => Fiber.getCurrent()?.getRef(CurrentLedger)

/** A defect that fails the test even if something catches it. */
export const failTest = (error: Error): Effect.Effect<never> =>
  Effect.suspend(() => {
    currentLedger()?.failures.add(error)
    return Effect.die(error)
  })

const ledgers = new WeakMap<object, Ledger>()

/** The test fails unless `markUsed` is called for this before it ends. */
export const expectUse = (subject: object, site: () => Site): void => {
  const ledger = currentLedger()
  if (ledger === undefined) return
  ledger.unchecked.set(subject, site())
  ledgers.set(subject, ledger)
}

export const markUsed = (subject: object): void => void ledgers.get(subject)?.unchecked.delete(subject)

const neverChecked = (site: Site): Error =>
  errorAt(
    site,
    "AssertionError",
    "This was built and never checked. Yield it; an assertion goes in `assert(value, assertion)`."
  )

/** Runs an effect with a ledger of its own, and fails with whatever that then holds. */
export const withLedger = <A, E, R>(effect: Effect.Effect<A, E, R>): Effect.Effect<A, E, R> =>
  Effect.suspend(() => {
    const ledger = new Ledger()
    return Effect.flatMap(Effect.exit(Effect.provideService(effect, CurrentLedger, ledger)), (exit) => {
      const own = Exit.isFailure(exit) ? exit.cause.reasons : []
      const known = new Set(own.filter(Cause.isDieReason).map(({ defect }) => defect))
      const hidden = [...ledger.failures].filter((error) => !known.has(error))
      // After a failure, it is no wonder that something was not reached.
      const errors = own.length + hidden.length > 0 ? hidden : Array.from(ledger.unchecked.values(), neverChecked)
      return errors.length === 0
        ? exit
        : Exit.failCause(Cause.fromReasons([...errors.map(Cause.makeDieReason), ...own]))
    })
  })
